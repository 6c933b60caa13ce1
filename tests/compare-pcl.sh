#!/usr/bin/env bash
# Draws the PCL of printer files with GhostPCL, and compares each page with Poppler's drawing of the PDF.
#
#   tests/compare-pcl.sh GREENBAR GPCL6 FILE.prtf...
#
# A file prints the records.jsonl beside it, or else its sample. Needs Poppler and ImageMagick. Debian has no package
# of GhostPCL, so this is not part of .ci/run.
set -euo pipefail

greenbar=$1 gpcl6=$2
shift 2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The pixels, at 100 an inch, that are dark in the first picture and have no ink within three of them in the second.
# That much room is needed because the printer's Courier is not the PDF's typeface.
strays() {
  convert \( "$1" -threshold 40% -negate \) \( "$2" -threshold 90% -morphology Erode Square:3 \) \
    -compose Multiply -composite -format '%[fx:round(mean*w*h)]' info:
}

status=0
for source in "$@"; do
  rm -f "$scratch"/*
  records=$(dirname "$source")/records.jsonl
  if [ ! -e "$records" ]; then
    records=$scratch/sample.jsonl
    "$greenbar" sample "$source" >"$records"
  fi
  for format in pdf pcl; do
    "$greenbar" print "$source" "$records" --now 2026-12-21T09:30:00 --paper letter -o "$scratch/out.$format"
  done
  pdftoppm -r 100 -gray "$scratch/out.pdf" "$scratch/pdf"
  "$gpcl6" -dNOPAUSE -dBATCH -sDEVICE=ppmraw -r300 -sOutputFile="$scratch/pcl-%04d.ppm" "$scratch/out.pcl"
  drawn=("$scratch"/pdf-*) printed=("$scratch"/pcl-*)
  if [ ${#drawn[@]} != ${#printed[@]} ]; then
    echo "$source: ${#drawn[@]} pages of PDF, but ${#printed[@]} of PCL"
    status=1
    continue
  fi
  for index in "${!drawn[@]}"; do
    # GhostPCL draws the sheet upright, so its text may be turned any way.
    if [ "$(identify -format '%[fx:w>h]' "${drawn[index]}")" = 1 ]; then turns="90 270"; else turns="0 180"; fi
    for turn in $turns; do
      convert "${printed[index]}" -scale 33.3333% -colorspace Gray -rotate "$turn" "$scratch/sheet.pgm"
      echo $(($(strays "${drawn[index]}" "$scratch/sheet.pgm") + $(strays "$scratch/sheet.pgm" "${drawn[index]}")))
    done >"$scratch/counts"
    count=$(sort -n "$scratch/counts" | sed -n 1p)
    echo "$source, page $((index + 1)): $count stray pixels"
    if [ "$count" -gt 20 ]; then status=1; fi
  done
done
exit $status
