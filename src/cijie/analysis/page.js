// Shows the sentences of the word that is chosen. Users' text only ever becomes text nodes.
const examples = JSON.parse(document.getElementById("examples").textContent);
const panel = document.querySelector("aside");

function show(event) {
  const chosen = event.target.closest("[data-word]");
  if (!chosen) return;
  const [word, group, sentences] = examples[chosen.dataset.word];
  document.getElementById("word").textContent = group ? `${word} · ${group}` : word;
  panel.querySelector("ul").replaceChildren(...sentences.map(([before, after]) => {
    const item = document.createElement("li"), mark = document.createElement("mark");
    mark.textContent = word;
    item.append(before, mark, after);
    return item;
  }));
  panel.hidden = false;
}

document.addEventListener("click", show);
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") panel.hidden = true;
  if (event.key === "Enter") show(event);
});
document.getElementById("close").addEventListener("click", () => { panel.hidden = true; });
