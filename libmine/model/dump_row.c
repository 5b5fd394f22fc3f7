#include "model/dump_row.h"

#include <math.h>

#include "base/table.h"
#include "base/text.h"
#include "base/wording.h"
#include "log/url.h"

static void write_pages(const dump_writer *writer, dump_cell cell)
{
    for (uint32_t i = 0; i + 1 < cell.page_count; i++) {
        const mine_name name =
            name_as_shown(mine_strings_get(writer->model->objects, cell.pages[i]));
        table_add_part(writer->table, name.host);
        table_add_part(writer->table, name.url);
        table_add_part(writer->table, TEXT(" -> "));
    }
    mine_table_name(writer->table,
                    mine_strings_get(writer->model->objects, cell.pages[cell.page_count - 1]));
}

static int decimals_for(double number)
{
    return number == floor(number) ? 0 : fabs(number) < 1 ? 6 : 2;
}

void dump_write_row(const dump_writer *writer, dump_row row)
{
    if (writer->section && row.kind)
        mine_table_string(writer->table, label_printf("%s_%s", writer->section, row.kind).text);
    else if (writer->section || row.kind)
        mine_table_string(writer->table, writer->section ? writer->section : row.kind);
    const dump_cell cells[DUMP_CELLS] = {row.key, row.item, row.count, row.value};
    for (size_t i = 0; i < DUMP_CELLS; i++) {
        if (cells[i].kind == CELL_NUMBER)
            mine_table_real(writer->table, cells[i].number, decimals_for(cells[i].number));
        else if (cells[i].kind == CELL_NAME)
            mine_table_name(writer->table, cells[i].name);
        else if (cells[i].kind == CELL_PAGES)
            write_pages(writer, cells[i]);
        else if (cells[i].kind == CELL_STRING || writer->section)
            mine_table_string(writer->table, cells[i].string);
    }
}
