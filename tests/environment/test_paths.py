from cijie.storage.local import LocalFiles


def test_real_paths_are_those_of_each_path_alone(tmp_path):
    (tmp_path / "real").mkdir()
    (tmp_path / "real" / "a.txt").touch()
    (tmp_path / "linked").symlink_to(tmp_path / "real")
    (tmp_path / "real" / "b.txt").symlink_to("a.txt")
    names = ["real/a.txt", "linked/a.txt", "linked/b.txt", "linked", "linked/", "linked/..", "linked/../c", "none/d"]
    (tmp_path / "deep").symlink_to(tmp_path / "real" / "none" / "inner")
    names.append("deep/../linked")
    paths = [f"{scheme}{tmp_path}/{name}" for scheme in ("file:", "file://", "") for name in names]
    paths += ["file:/tmp", "file:///tmp", "file://localhost/tmp", "relative"]
    assert list(LocalFiles().real_paths(paths)) == list(map(LocalFiles().real_path, paths))
