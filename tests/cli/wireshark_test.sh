#!/usr/bin/env bash
# The real tshark reads the captures: with its own dissectors, which check our octets, and with ours.
source "$(dirname "$0")/_tap.sh"
work_with architectures.lua octets.lua sscop.lua
export HOME=$work XDG_CONFIG_HOME=$work

atmcast run architectures.lua --pcap all --trace frames --no-report --out all
is "each architecture runs with --pcap all" "$status $err" "0 "
if is_sanitized; then exit; fi

# fields FILE FILTER FIELD…, with the options in `loading`
fields() {
  local names=("${@:3}")
  tshark "${loading[@]}" -n -o ip.check_checksum:TRUE -o udp.check_checksum:TRUE \
    -r "$1" -Y "$2" -T fields -E separator='|' "${names[@]/#/-e}" 2>&1 | grep -v '^Running as user'
}
loading=(-X "lua_script:$("$ATMCAST" where dissector)")

# Each file keeps an interface of its own, so that one tshark reads them all.
files=(all/pcap/*.pcap)
mergecap -a -I none -w all.pcapng "${files[@]}"
fields all.pcapng frame frame.interface_id atm.channel atm.vci q2931.conn_id.vci _ws.col.Protocol \
  _ws.col.Info _ws.expert.message |
  awk -F '|' -v OFS='|' -v names="${files[*]##*/}" '
    BEGIN { gsub(/\.pcap/, "", names); split(names, name, " ") }
    { $1 = name[$1 + 1]; print }' >packets

is "no packet is malformed, has a wrong checksum or trips the dissector" \
  "$(cut -d '|' -f 7 packets | tr , '\n' | grep -iE 'malformed|checksum|length|lua|message type' | sort -u)" ""
is "each VCI is one that signalling has given on that link" \
  "$(awk -F '|' '$4 { given[$1, $4] } $3 != 5 && $3 != 0 && !(($1, $3) in given)' packets)" ""

# The trace's name for what tshark shows as received; channel 1 is towards the host.
received() {
  awk -F '|' '$2 == 1 && $5 != "FLOW" {
    type = $6
    if (type ~ /^EARTH_RELAY/) type = "EARTH_RELAY"
    else if ($5 == "Q.2931") sub(/ACKNOWLEDGE$/, "ACK", type)
    else if ($5 ~ /^IGMP/) type = "IGMP_" (type ~ /Query/ ? "QUERY" : "REPORT")
    else if ($5 == "ICMPv6") type = "MLD_" (type ~ /Query/ ? "QUERY" : "REPORT")
    else if (type ~ /^CONFIRM/) type = "RESV_CONF"
    else if ($5 == "RSVP") { sub(/ Message.*/, "", type); sub(/ERROR/, "ERR", type); sub(/ /, "_", type) }
    else sub(/ .*/, "", type)
    count[$1 "|" type]++
  } END { for (key in count) print key "|" count[key] }' packets | sort
}
is "control messages agree with the table 'messages', by run, host and type" \
  "$(diff <(received) <(sql all "SELECT run || '-' || receiver, type, count(*) FROM messages
    WHERE time_s NOT NULL AND receiver IN (SELECT name FROM nodes WHERE kind = 'host')
    GROUP BY 1, 2" | sort))" ""
is "and they are of every protocol" "$(cut -d '|' -f 5 packets | LC_ALL=C sort -u | xargs)" \
  "EARTH FLOW HMS ICMPv6 IGMPv1 MARS MCS MROUTE Q.2931 RSVP SCSP"
is "data packets agree with the table 'frames'" "$(grep -c '^[^|]*|1|.*|FLOW|' packets)" \
  "$(sql all 'SELECT count(*) FROM frames WHERE type IS NULL AND time_s NOT NULL')"

mkdir -p .local/lib/wireshark/plugins
cp -r "$root/scripts/wireshark" .local/lib/wireshark/plugins/atmcast
loading=()
atmcast run octets.lua --pcap to --no-report --out octets
fields octets/pcap/1-to.pcap '!q2931' _ws.col.Info mars.op mars.flags.sequence mars.cmi mars.msn \
  mars.spa mars.tlv.value mars.shtl.e164 mars.sha mars.mgrp mars_data.source mars_data.cmi ip.dst \
  mars.bad_checksum _ws.malformed | sed -E 's/(47){20}/NSAP/; s/\|+/|/g; s/\|$//' >decoded
is "from the plugin folder, it reads RFC 2022's layouts" "$(head -10 decoded)" "\
MARS_JOIN 224.1.1.1-224.1.1.5 layer3grp copy|4|7|9|42|10.0.0.1|0|NSAP
MARS_JOIN 224.1.1.1-224.1.1.5 layer3grp copy|4|7|9|42|10.0.0.1|010203|0|NSAP
MARS_MULTI 224.1.1.1 targets=1|2|7|1|313233
MARS_GROUPLIST_REPLY groups=2|11|7|0|NSAP|224.0.0.1,224.0.0.2
MARS_REDIRECT_MAP targets=1 hard|12|7|0|NSAP
1024 → 9 Len=0|0102030405060708|224.1.1.1
1024 → 9 Len=0|9|224.1.1.1
MARS_JOIN 224.1.1.1-224.1.1.5 layer3grp copy|4|7|9|42|10.0.0.1|0|NSAP|1
MARS_JOIN [Malformed]|4|7|9|42|10.0.0.1|0|NSAP|_ws.malformed
Unknown message 99|99"
has_line "background traffic is there" "$(tail -n +11 decoded)" .
lacks "and is not malformed" "$(tail -n +11 decoded)" alformed

atmcast run sscop.lua --pcap a --no-report --out sscop
is "SSCOP's POLL and STAT bring a lost SETUP again" \
  "$(fields sscop/pcap/1-a.pcap 'frame.time_epoch > 4' _ws.col.Info | head -4 | paste -sd ,)" \
  "SETUP,Status Request,Solicited Status Response,SETUP"
