# One folder a protocol, each after those that it may use. check_layers in scripts/lib/lint.sh
# holds them to that.
subdir('scsp')
subdir('igmp')
subdir('rsvp')
subdir('mars')
subdir('mcs')
subdir('earth')
subdir('hms')
subdir('mrouter')
