# shellcheck shell=bash
# The rows of tests/pins.txt, as the program $ATMCAST gives them.

# The built-in metrics that are pinned. A study's own come beside them.
headline_metrics="'data_vcs', 'vc_links', 'port_vcs', 'signalling_messages', 'control_messages',
  'delivered', 'delivery_ratio', 'latency_p50_s', 'join_latency_s', 'join_ready_s', 'failover_s'"

# A row a run: the parameters that vary, the fingerprint and the metrics. A study's own metrics are
# those after the last built-in one, unrecovered_pairs.
pin_rows_sql="
SELECT ltrim(ifnull((SELECT group_concat(name || '=' || value, ' ') FROM params p
                     WHERE run = runs.run AND EXISTS
                       (SELECT 1 FROM params WHERE name = p.name AND value != p.value)), '')
  || ' ' || status || ' ' || ifnull(fingerprint, error) || ' ' ||
  ifnull((SELECT group_concat(name || '=' || iif(value IS NULL, 'NULL', printf('%.7g', value)), ' ')
          FROM (SELECT * FROM metrics WHERE run = runs.run AND (name IN ($headline_metrics) OR
                  rowid > (SELECT rowid FROM metrics WHERE run = runs.run AND name = 'unrecovered_pairs'))
                ORDER BY rowid)), ''))
FROM runs ORDER BY run"

# pin_rows FOLDER STUDY [SETTING…]: leaves the trace in FOLDER.
pin_rows() {
  local settings=("${@:3}") status=0 printed
  printed=$("$ATMCAST" run "$2" "${settings[@]/#/--set=}" --trace summary --no-report --force \
    --out "$1" 2>&1) || status=$?
  if ((status > 1)); then
    echo "$printed" >&2
    return 1
  fi
  sqlite3 "$1/trace.db" "$pin_rows_sql"
}

# pinned_studies FILE: a line for each, with its settings.
pinned_studies() { sed -n 's/^\$ //p' "$1"; }

# pinned_rows FILE LINE
pinned_rows() { awk -v line="\$ $2" '/^\$ / { within = $0 == line; next } within && NF' "$1"; }

# shellcheck disable=SC2034 # for those that check the pins
pin_advice="To see where a run has changed, make it with the program from before the change and with this one,
both with --trace frames, and call: atmcast diff OLD:RUN NEW:RUN
If the pinned results were wrong, run scripts/renew."
