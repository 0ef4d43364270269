model_sources += files(
  'config.c',
  'decoder.c',
  'invariants.c',
  'lookup.c',
  'members.c',
  'mrouter.c',
  'neighbours.c',
  'outages.c',
  'recipe.c',
  'router.c',
  'routes.c',
  'wire.c',
)
