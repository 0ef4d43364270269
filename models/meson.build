# One folder a protocol.
subdir('mars')
subdir('mcs')
subdir('scsp')
subdir('hms')
subdir('mrouter')
subdir('earth')
subdir('rsvp')
