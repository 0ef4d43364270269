sim_sources += files(
  'topology_file/draft.c',
  'topology_file/entities.c',
  'topology_file/gml.c',
  'topology_file/graph.c',
  'topology_file/graphml.c',
)
