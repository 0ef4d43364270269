model_sources += files(
  'config.c',
  'decoder.c',
  'igmp.c',
  'members.c',
  'mrouter.c',
  'neighbours.c',
  'recipe.c',
  'router.c',
  'routes.c',
  'wire.c',
)
