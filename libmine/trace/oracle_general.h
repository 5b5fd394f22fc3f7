/* libCacheSim's oracleGeneral: packed little-endian records with no header. */
#ifndef TRACE_ORACLE_GENERAL_H
#define TRACE_ORACLE_GENERAL_H

#include "trace/plain_builder.h"

/* True if an input that starts so looks like oracleGeneral, which has no magic number. */
bool plain_resembles_oracle_general(mine_text start);
bool plain_read_oracle_general(plain_builder *builder, mine_input *input, mine_error *error);

#endif
