sim_sources += files('page.c', 'reel.c', 'scene.c', 'states.c', 'tables.c', 'traffic.c', 'view.c')

# main.js starts the page, and so comes last.
page_files = custom_target(
  input: [
    'embed.sh',
    'page/page.html',
    'page/page.css',
    'page/tools.js',
    'page/view.js',
    'page/data.js',
    'page/routes.js',
    'page/story.js',
    'page/layout.js',
    'page/map.js',
    'page/circuits.js',
    'page/motion.js',
    'page/values.js',
    'page/why.js',
    'page/inspector.js',
    'page/lists.js',
    'page/timeline.js',
    'page/player.js',
    'page/address.js',
    'page/main.js',
  ],
  output: 'page_files.c',
  command: ['sh', '@INPUT@'],
  capture: true,
)
