#include "tests/compose/files.h"

void read_rows(const char *path, struct rows *rows)
{
    char *text = read_file(path, NULL), *rest = NULL;
    rows->count = 0;
    for (char *line = strtok_r(text, "\n", &rest); line && rows->count < MOST_ROWS;
         line = strtok_r(NULL, "\n", &rest)) {
        int count = 0;
        for (char *end; count < MOST_VALUES; line = end, count++) {
            rows->at[rows->count][count] = strtod(line, &end);
            if (end == line)
                break;
        }
        rows->count += count > 0;
        rows->width = count > 0 ? count : rows->width;
    }
    free(text);
}

void write_quantities(const char *counts, const char *indices, int format)
{
    char text[512];
    snprintf(text, sizeof text, "#\n%s\n#\n%s\n#\n0 0\n#\n\n#\n0\n#\n\n#\n0\n#\n\n#\n%d\n", counts,
             indices, format);
    write_text("eos.quantities", text);
}

void write_parameters(const char *orders, const char *flags, int scheme, const char *points)
{
    char text[1024];
    snprintf(text, sizeof text, "#\n%s\n#\n%s\n#\n%d\n#\n%s\n", orders, flags, scheme, points);
    write_text("eos.parameters", text);
}

const struct run *run_job(const char *options, struct rows *rows)
{
    const struct run *run = run_inveos(NULL, "compose --task 3 %s", options);
    ck_assert_msg(run->exit_status == 0, "%.900s", run->err);
    read_rows("eos.table", rows);
    return run;
}
