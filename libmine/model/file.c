/* The model file's frame: a magic number, a version, and checksummed sections. */
#include <inttypes.h>
#include <zlib.h>

#include "base/text.h"
#include "model/file_sections.h"

#define MAGIC "\x89MINE\r\n\x1a"
#define FORMAT_VERSION 1
#define END_TAG "END "
#define TAG_SIZE 4
#define SECTION_LIMIT 256
#define SECTION_SIZE_LIMIT (UINT64_C(1) << 32)
#define READ_STEP ((size_t)1 << 20)

static uint32_t checksum(uint32_t sum, mine_text bytes)
{
    return bytes.length ? (uint32_t)crc32_z(sum, (const Bytef *)bytes.data, bytes.length) : sum;
}

static bool write_section(mine_output *output, const char *tag, mine_text body, mine_error *error)
{
    if (body.length > SECTION_SIZE_LIMIT)
        return MINE_FAIL(error, MINE_BAD_INPUT, "the model's %s section is over the limit of %s",
                         tag, mine_format_size(SECTION_SIZE_LIMIT).text);
    mine_write_string(output, tag);
    put_u64(output, body.length);
    mine_write(output, body);
    put_u32(output, checksum(checksum(0, mine_text_of(tag)), body));
    return mine_output_check(output, error);
}

bool mine_model_write(const mine_model *model, mine_output *output, mine_error *error)
{
    mine_write(output, TEXT(MAGIC));
    put_u32(output, FORMAT_VERSION);
    bool ok = true;
    for (const model_section *section = model_sections; ok && section->tag; section++) {
        mine_output *body = mine_output_open_memory(error);
        if (!body)
            return false;
        section->encode(model, body);
        ok = mine_output_check(body, error) &&
             (mine_output_text(body).length == 0 ||
              write_section(output, section->tag, mine_output_text(body), error));
        mine_output_close(body);
    }
    return ok && write_section(output, END_TAG, TEXT(""), error);
}

bool mine_model_detect(mine_text start)
{
    return text_starts(start, MAGIC);
}

typedef struct {
    mine_input *input;
    model_decoder decoder;
    byte_array body;
    uint32_t seen; /* A bit for each row of model_sections. */
} file_reader;

static bool refuse(const file_reader *reader, const char *cause)
{
    return MINE_FAIL(reader->decoder.error, MINE_BAD_INPUT, "%s: %s",
                     mine_input_name(reader->input), cause);
}

static bool refuse_section(const file_reader *reader, mine_text tag, const char *cause)
{
    char shown[4 * TAG_SIZE + 4];
    text_copy_printable(tag, shown, sizeof shown);
    return MINE_FAIL(reader->decoder.error, MINE_BAD_INPUT,
                     "%s: the model is damaged in section %s: %s", mine_input_name(reader->input),
                     shown, cause);
}

static bool read_exactly(const file_reader *reader, char *buffer, size_t wanted)
{
    size_t length;
    return mine_input_read(reader->input, buffer, wanted, &length, reader->decoder.error) &&
           (length == wanted || refuse(reader, "the model is truncated"));
}

static bool read_header(const file_reader *reader)
{
    char header[sizeof MAGIC - 1 + 4];
    mine_text start = {header, 0};
    if (!mine_input_read(reader->input, header, sizeof header, &start.length,
                         reader->decoder.error))
        return false;
    if (start.length == 0)
        return refuse(reader, "not a libmine model: the file is empty");
    if (!text_equal(text_head(start, strlen(MAGIC)), text_head(TEXT(MAGIC), start.length)))
        return refuse(reader,
                      "not a libmine model; plsa-train, ngram-mine and region-mine write those");
    if (start.length < sizeof header)
        return refuse(reader, "the model is truncated");
    const uint32_t version = get_u32(&(section_cursor){.rest = text_from(start, strlen(MAGIC))});
    return version == FORMAT_VERSION ||
           MINE_FAIL(reader->decoder.error, MINE_BAD_INPUT,
                     "%s: the model has format version %u, and this libmine reads version %d: it "
                     "is damaged, or needs a newer libmine",
                     mine_input_name(reader->input), version, FORMAT_VERSION);
}

/* Memory grows with what the file really holds, not with what a damaged length claims. */
static bool read_body(file_reader *reader, mine_text tag, uint64_t length, bool keep)
{
    if (length > SECTION_SIZE_LIMIT)
        return refuse_section(reader, tag, "its length is over the limit of 4G");
    byte_array *body = &reader->body;
    body->count = 0;
    uint32_t sum = checksum(0, tag);
    while (length > 0) {
        const size_t step = (size_t)MIN(length, READ_STEP);
        if (!ARRAY_RESERVE(body, body->count + step, reader->decoder.error) ||
            !read_exactly(reader, body->items + body->count, step))
            return false;
        sum = checksum(sum, (mine_text){body->items + body->count, step});
        body->count += keep ? step : 0;
        length -= step;
    }
    char stored[4];
    return read_exactly(reader, stored, sizeof stored) &&
           (get_u32(&(section_cursor){.rest = {stored, sizeof stored}}) == sum ||
            refuse_section(reader, tag, "its checksum does not match"));
}

static bool read_section(file_reader *reader, mine_text tag, uint64_t length)
{
    uint32_t row = 0;
    while (model_sections[row].tag && !text_is(tag, model_sections[row].tag))
        row++;
    const model_section *section = &model_sections[row];
    if (!read_body(reader, tag, length, section->tag != NULL))
        return false;
    if (!section->tag)
        return true;
    if (reader->seen & 1U << row)
        return refuse_section(reader, tag, "it occurs twice");
    if (!section->required && !reader->decoder.objects.id)
        return refuse_section(reader, tag, "it comes before the objects");
    reader->seen |= 1U << row;
    section_cursor *cursor = &reader->decoder.cursor;
    *cursor = (section_cursor){.rest = {reader->body.items, reader->body.count}};
    return section->decode(&reader->decoder) &&
           (!cursor->fault || refuse_section(reader, tag, cursor->fault));
}

static bool check_whole(const file_reader *reader)
{
    for (uint32_t row = 0; model_sections[row].tag; row++)
        if (model_sections[row].required && !(reader->seen & 1U << row))
            return refuse_section(reader, mine_text_of(model_sections[row].tag), "it is missing");
    char extra;
    size_t length;
    return mine_input_read(reader->input, &extra, 1, &length, reader->decoder.error) &&
           (length == 0 || refuse(reader, "the model is damaged: something follows its end"));
}

static bool read_sections(file_reader *reader)
{
    for (uint32_t count = 0; count < SECTION_LIMIT; count++) {
        char head[TAG_SIZE + 8];
        if (!read_exactly(reader, head, sizeof head))
            return false;
        const mine_text tag = {head, TAG_SIZE};
        if (!read_section(reader, tag, get_u64(&(section_cursor){.rest = {head + TAG_SIZE, 8}})))
            return false;
        if (text_is(tag, END_TAG))
            return check_whole(reader);
    }
    return refuse(reader, "the model is over the limit of 256 sections");
}

bool mine_model_read(mine_model *model, mine_input *input, mine_error *error)
{
    file_reader reader = {.input = input, .decoder = {.model = model, .error = error}};
    const bool ok = read_header(&reader) && read_sections(&reader);
    free(reader.body.items);
    free(reader.decoder.objects.id);
    return ok;
}

mine_model *mine_model_load(const char *const *paths, size_t count, mine_error *error)
{
    mine_model *model = mine_model_new(error);
    for (size_t i = 0; model && i < count; i++) {
        mine_input *input = mine_input_open(paths[i], error);
        if (!input || !mine_model_read(model, input, error)) {
            mine_model_free(model);
            model = NULL;
        }
        mine_input_close(input);
    }
    return model;
}
