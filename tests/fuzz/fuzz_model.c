/* Whatever the bytes, the model loader refuses them with a message, or gives a model that can be
 * dumped, used to predict, written, and read again. */
#include <mine/dump.h>
#include <mine/predict.h>
#include <zlib.h>

#include "base/text.h"
#include "fuzz.h"
#include "model/file_codec.h"

#define HEADER_SIZE 12
#define TAG_SIZE 4
#define FRAME_SIZE (TAG_SIZE + 8)
#define CHECKSUM_SIZE 4

/* Otherwise nearly every change would stop at a checksum, and never reach a decoder. */
static void repair_checksums(char *bytes, size_t size)
{
    for (size_t at = HEADER_SIZE; at + FRAME_SIZE + CHECKSUM_SIZE <= size;) {
        const uint64_t length = get_u64(&(section_cursor){.rest = {bytes + at + TAG_SIZE, 8}});
        if (length > size - at - FRAME_SIZE - CHECKSUM_SIZE)
            return;
        const Bytef *section = (const Bytef *)bytes + at;
        const uLong sum = crc32_z(crc32_z(0, section, TAG_SIZE), section + FRAME_SIZE, length);
        at += FRAME_SIZE + length;
        for (size_t i = 0; i < CHECKSUM_SIZE; i++)
            bytes[at++] = (char)(sum >> 8 * i);
    }
}

static bool read_into(mine_model *model, mine_text bytes)
{
    mine_error error = {0};
    mine_input *input = mine_input_open_memory("input", bytes, &error);
    EXPECT(input);
    const bool ok = mine_model_read(model, input, &error);
    EXPECT(ok || error.message[0]);
    mine_input_close(input);
    return ok;
}

static void dump(const mine_model *model)
{
    mine_error error;
    mine_dump_options options = mine_dump_defaults();
    options.sections = "all";
    options.format = MINE_TABLE_JSON;
    mine_output *output = mine_output_open_memory(&error);
    EXPECT(output && mine_model_dump(model, &options, output, &error));
    mine_output_close(output);
}

/* One client asks for the model's first objects in turn. */
static void predict(const mine_model *model)
{
    static const mine_runtime one_thread = {.threads = 1};
    mine_error error;
    mine_output *stream = mine_output_open_memory(&error);
    EXPECT(stream);
    mine_write_string(stream, MINE_REQUEST_COLUMNS "\n0\tc\tGET\t/\t200\t1\t-\t-\t-\n");
    for (uint32_t i = 0; i < 8 && i < mine_strings_count(model->objects); i++) {
        mine_writef(stream, "%u\tc\tGET\t", 10 * i);
        mine_write_printable(stream, mine_strings_get(model->objects, i));
        mine_write_string(stream, "\t200\t1\t-\t-\t-\n");
    }
    mine_inputs *inputs =
        mine_inputs_of(mine_input_open_memory("log", mine_output_text(stream), &error), &error);
    const mine_log_options log_options = mine_log_defaults();
    const mine_session_options session_options = mine_session_defaults();
    mine_predict_options options = mine_predict_defaults();
    options.least_guess = 0.01;
    for (size_t variant = 0; variant < MINE_VARIANTS; variant++)
        options.topics[variant] = true;
    mine_log *log = inputs ? mine_log_read(inputs, &log_options, &one_thread, &error) : NULL;
    EXPECT(log && mine_log_cut_sessions(log, &session_options, &one_thread, &error));
    mine_predictions_free(mine_predictions_new(model, log, &options, &one_thread, &error));
    mine_log_free(log);
    mine_inputs_free(inputs);
    mine_output_close(stream);
}

/* Reading it into itself also takes the path that joins two files. */
static void write_and_read_again(mine_model *model)
{
    mine_error error;
    mine_output *output = mine_output_open_memory(&error);
    EXPECT(output && mine_model_write(model, output, &error));
    EXPECT(read_into(model, mine_output_text(output)));
    mine_output_close(output);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    mine_error error;
    char *bytes = malloc(size + 1);
    mine_model *model = mine_model_new(&error);
    EXPECT(bytes && model);
    memcpy(bytes, data, size);
    repair_checksums(bytes, size);
    if (read_into(model, (mine_text){bytes, size})) {
        dump(model);
        predict(model);
        write_and_read_again(model);
    }
    mine_model_free(model);
    free(bytes);
    return 0;
}
