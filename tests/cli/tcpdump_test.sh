#!/usr/bin/env bash
# tcpdump reads our RSVP, including the ADSPECs that Wireshark does not.
source "$(dirname "$0")/_tap.sh"
work_with architectures.lua

atmcast run architectures.lua --set kind=earth --pcap all --trace frames --no-report --out earth
for file in earth/pcap/*.pcap; do tcpdump -n -vv -r - <"$file" 2>/dev/null; done >decoded
values() { sed -n "s/^[[:space:]]*$1: //p" decoded | sort -u | xargs; }

is "it finds each kind of message" "$(grep -o 'RSVPv1 [A-Za-z]*' decoded | LC_ALL=C sort -u | xargs)" \
  "RSVPv1 Path RSVPv1 Resv RSVPv1 ResvConf RSVPv1 ResvTear"
is "nothing is cut off, too short or unknown to it" \
  "$(grep -E '\[\||ERROR|invalid|bad cksum|Unknown (Object|Service)|ID: [Uu]nknown' decoded)" ""
is "the refresh period is RFC 2205's" "$(values 'Refresh Period')" 30000ms
is "the ADSPEC has RFC 1626's MTU" "$(values 'Composed MTU')" "9180 bytes"
has "and OC-3c's rate for 100 octets in three cells, 149.76 × 100 / 159" "$(values 'Path b\/w estimate')" 94.188
has "and guaranteed service" "$(values 'Service Type')" "Guaranteed Service (2), break bit not set"
has "a token bucket has the sender's 100 octets a second" "$(values 'Token Bucket Rate')" 0.00079999
