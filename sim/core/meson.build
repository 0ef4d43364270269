sim_sources += files(
  'clock.c',
  'error.c',
  'hash.c',
  'octets.c',
  'option_types.c',
  'options.c',
  'portable_math.c',
  'random.c',
  'ring.c',
  'text.c',
  'units.c',
  'value.c',
)
