custom_target(
  'headers',
  output: 'atmcast',
  depfile: 'headers.d',
  command: [find_program('generate'), '@OUTPUT@', '@DEPFILE@'],
  depend_files: 'forwards.txt',
  install: true,
  install_dir: get_option('includedir'),
)
