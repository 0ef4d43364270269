# One folder a protocol.
subdir('mars')
subdir('mcs')
subdir('hms')
subdir('mrouter')
