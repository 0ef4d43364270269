# Makes a Markdown table of sqlite3's rows, with headings and tabs. A JSON array of numbers becomes
# their mean and its 95% interval, or "never" if one is null. Any other NULL is an error.

function student(freedom, table) {
  split("12.706 4.303 3.182 2.776 2.571 2.447 2.365 2.306 2.262 2.228", table, " ")
  return freedom <= 10 ? table[freedom] : 1.96 + 2.372 / freedom + 3.1 / freedom ^ 2
}

# The place of the first digit: 0 for 7, -2 for 0.03.
function magnitude(value) { return substr(sprintf("%.5e", value), 9) + 0 }

# Rounded to a multiple of 10 ^ place, with commas between thousands.
function rounded(value, place, text) {
  text = sprintf("%." (place < 0 ? -place : 0) "f", sprintf("%.0f", value / 10 ^ place) * 10 ^ place)
  while (match(text, /^-?[0-9]+/) && RLENGTH > 3 + (value < 0))
    text = substr(text, 1, RLENGTH - 3) "," substr(text, RLENGTH - 2)
  return text
}

function estimate(list, values, count, i, mean, squares, margin, place) {
  if (list ~ /null/) return "never"
  count = split(list, values, ",")
  for (i = 1; i <= count; i++) mean += values[i] / count
  for (i = 1; i <= count; i++) squares += (values[i] - mean) ^ 2
  if (squares <= 1e-12 * mean ^ 2)
    return mean ^ 2 >= 1e4 ? rounded(mean, 0) : sprintf("%.3g", mean)
  margin = student(count - 1) * sqrt(squares / (count - 1) / count)
  place = magnitude(margin / 4) # two digits of a margin below 40, and one from there to 100
  return rounded(mean, place) " ± " rounded(margin, place)
}

function cell(text, done, list) {
  while (match(text, /\[(null|[-+.e0-9]+)(,(null|[-+.e0-9]+))*\]/)) {
    done = done substr(text, 1, RSTART - 1)
    list = substr(text, RSTART + 1, RLENGTH - 2)
    text = substr(text, RSTART + RLENGTH)
    done = done estimate(list)
  }
  return done text
}

BEGIN { FS = "\t" }
{
  row = ruler = "|"
  for (column = 1; column <= NF; column++) {
    if ($column == "NULL") is_faulty = 1
    row = row ($column == "" ? "" : " " cell($column)) " |"
    ruler = ruler " --- |"
  }
  print row (NR == 1 ? "\n" ruler : "")
}
END { exit is_faulty || NR < 2 }
