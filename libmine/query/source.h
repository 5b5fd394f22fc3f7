/* Sources: what each section of a description says, with its rules and its view of the table. */
#ifndef QUERY_SOURCE_H
#define QUERY_SOURCE_H

#include <mine/query.h>

#include "query/attribute.h"
#include "query/form.h"
#include "query/relation.h"
#include "query/rules.h"

#define DEFAULT_SUBQUERIES 32

typedef enum {
    ROLE_UNKNOWN,
    ROLE_PREDICATE,
    ROLE_IGNORED,
    ROLE_OPAQUE,
    ROLE_PAGING /* Opaque, and the answer is only a part of what the predicates select. */
} parameter_role;

typedef struct {
    parameter_role role;
    uint32_t attribute; /* These two are for a predicate. */
    comparison sign;
} query_parameter;

/* Parameters by name, or by a pattern for it. */
typedef struct {
    mine_strings *names;
    ARRAY(query_parameter) meanings;
} parameter_set;

typedef struct query_source {
    mine_text name; /* Of its section. Empty for the source that stands for all others. */
    parameter_set parameters, patterns;
    mine_strings *attribute_names;
    ARRAY(query_attribute) attributes;
    id_array mandatory; /* The attributes that are. */
    bool blank_is_any;
    bool exact_only;          /* Its filters serve to run the table, and say nothing to a cache. */
    uint32_t subqueries;      /* The most that one query is specialized into. */
    query_relation *relation; /* NULL if the table is not its own. */
    rule_set rules;
} query_source;

struct mine_sources {
    /* The first stands for every path that has no section; its roles also hold in all sections. */
    ARRAY(query_source *) list;
    mine_strings *sections; /* By place in `list`. */
    id_array patterned;     /* The sections that have a "*", in order. */
    mine_strings *words;    /* Holds the texts of the description. */
    data_table *table;
    bool assume_filters;
    bool described;
};

/* Adds a source for a section that has none yet. */
query_source *sources_add(mine_sources *sources, mine_text section, mine_error *error);
/* The place in `list` of the source that a query goes to. */
uint32_t sources_find(const mine_sources *sources, const query_form *form);
uint64_t sources_rule_count(const mine_sources *sources);

/* Returns the attribute, which starts as text with no operators; NULL on failure. The pointer
 * lasts until the next one is added. */
query_attribute *source_add_attribute(query_source *source, mine_text name, mine_error *error);
/* Returns the meaning of the name, which starts as ROLE_UNKNOWN; NULL on failure. */
query_parameter *parameter_set_add(parameter_set *set, mine_text name, mine_error *error);
/* Makes a parameter of unknown role an equality filter on the attribute of the same name. */
bool source_assume_filter(query_source *source, mine_text name, mine_error *error);
query_parameter source_parameter(const mine_sources *sources, const query_source *source,
                                 mine_text name);
/* Writes the conjunction as a rule file has it. */
void source_write_box(const query_source *source, query_box box, mine_output *output);

/* Takes the name out of a line that starts with "[". */
bool section_parse(mine_text line, mine_text *name, mine_error *error);
/* True if "[origin]" is read as the section of that host and path, and of no other. */
bool section_can_name(mine_text origin);

bool description_read(mine_sources *sources, mine_input *input, mine_error *error);
bool rule_file_read(mine_sources *sources, mine_input *input, mine_error *error);
/* Adds the rules that hold in the source's relation. */
bool rules_induce(query_source *source, const mine_source_options *options,
                  const mine_runtime *runtime, mine_error *error);

#endif
