sim_sources += files(
  'batch.c',
  'corpus.c',
  'coverage.c',
  'explorer.c',
  'finding.c',
  'lua_text.c',
  'shrink.c',
  'trial.c',
)
