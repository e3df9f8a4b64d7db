#!/bin/sh
# fetch-zhwiki.sh FOLDER: put this month's dump in FOLDER, but only once its checksum is right.
set -eu
folder=${1:?name the folder that refresh reads}
date=${DUMP_DATE:-$(date -u +%Y%m01)}
site=${DUMP_SITE:-https://dumps.wikimedia.org}/zhwiki/$date
dump=zhwiki-$date-pages-articles-multistream.xml.bz2

[ ! -e "$folder/$dump" ] || exit 0
mkdir -p "$folder/.download" # refresh passes over hidden folders
cd "$folder/.download"
curl --fail --silent --show-error --location --output sums "$site/zhwiki-$date-sha1sums.txt"
grep " $dump\$" sums > sum || { echo "$dump is not finished yet" >&2; exit 1; }
curl --fail --silent --show-error --location --continue-at - --output "$dump" "$site/$dump"
sha1sum --check --quiet sum || { rm "$dump"; exit 1; }
rm -f ../zhwiki-*-pages-articles-multistream.xml.bz2
mv "$dump" ..
