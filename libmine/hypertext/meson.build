sources += files(
  'content.c',
  'docroot.c',
  'html.c',
  'kmedian.c',
  'location.c',
  'paths.c',
  'site_file.c',
  'structure.c',
  'terms.c',
  'tfidf.c',
  'topic_regions.c',
  'vectors.c',
)
