/* Writes the hints as nginx configuration. */
#ifndef HINTS_WRITE_NGINX_H
#define HINTS_WRITE_NGINX_H

#include "hints/writer.h"

bool write_preload_maps(const hint_writer *to);
bool write_speculation_maps(const hint_writer *to);

#endif
