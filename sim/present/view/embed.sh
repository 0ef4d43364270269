#!/bin/sh
# embed.sh FILE…: prints C that holds the page's files, one array for each ending.
# The script's modules become one by losing their imports, so they share one set of names.
set -eu

for ending in html css js; do
  echo "const unsigned char page_${ending}[] = {"
  for file; do
    case $file in *."$ending") sed '/^import .*;$/d; /^import {$/,/;$/d' "$file" ;; esac
  done | od -An -v -tu1 | sed 's/[0-9][0-9]*/&,/g'
  echo "0};"
done
