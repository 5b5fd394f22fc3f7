/* What the writers of configuration files share. There is one write_*.c for each server. */
#ifndef TUNE_WRITE_H
#define TUNE_WRITE_H

#include <mine/config.h>
#include <mine/units.h>

#include "cache/server/server.h"

/* The types of reply that are commonly sent without a length, being made or compressed on the way.
 * A size rule cannot measure such a reply. It stores these, and takes any other for a download. */
#define PAGE_TYPES "^(text/(html|css)|[^;]*(json|javascript|[/+]xml))"

/* What precedes varnishd's options in the comments of a VCL file. */
#define VARNISHD_COMMENT "#     varnishd ..."

/* Squid's limit counts a reply's head, and max_object does not. A limit that is just above a
 * popular object would shut it out, so a small one is raised by this much, and marked with this
 * comment. */
#define SQUID_HEAD_ROOM 512
#define SQUID_HEAD_COMMENT "# of which 512 are for the headers"

bool write_nginx(const mine_config *config, mine_output *output, mine_error *error);
bool write_varnish(const mine_config *config, mine_output *output, mine_error *error);
bool write_squid(const mine_config *config, mine_output *output, mine_error *error);

/* The caller's comment, if there is one, and an empty comment line. */
void write_opening(const mine_config *config, mine_output *output);
/* Exactly, in the largest of k, m and g that divides it: "12000", "2g". */
mine_label size_with_suffix(uint64_t bytes);

#endif
