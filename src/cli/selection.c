#include "cli/selection.h"

#include "support/decimal.h"
#include "thermo/quantity.h"

#include <string.h>
#include <strings.h>

enum { NAME_BYTES = 64 };

/* Copies the next name of a list and moves past it. */
static bool next_name(const char **list, char name[NAME_BYTES])
{
    *list += strspn(*list, ", ");
    const size_t length = strcspn(*list, ", ");
    snprintf(name, NAME_BYTES, "%.*s", length < NAME_BYTES ? (int)length : NAME_BYTES, *list);
    *list += length;
    return length > 0;
}

char *selection_own_columns(const char *list)
{
    char name[NAME_BYTES], *own = calloc(strlen(list) + 2, 1);
    size_t length = 0;
    while (own && next_name(&list, name))
        if ((inveos_find_quantity(NULL, name) < 0 && strcmp(name, "status") != 0) ||
            is_species(inveos_find_quantity(NULL, name)))
            length += (size_t)snprintf(own + length, strlen(name) + 2, "%s,", name);
    return own;
}

inveos_status selection_parse(const inveos_store *store, const char *option, const char *list,
                              struct selection *selection, inveos_error *error)
{
    char name[NAME_BYTES];
    selection->column_count = selection->numeric_count = 0;
    while (next_name(&list, name)) {
        const inveos_quantity quantity = inveos_find_quantity(store, name);
        if (quantity < 0 && strcmp(name, "status") != 0)
            return FAIL(error, INVEOS_BAD_ARGUMENT, "%s: no quantity is called '%s'; %s", option,
                        name,
                        strcasecmp(name, "Ye") == 0 ? "the charge fraction is Yq"
                                                    : "'inveos eval --help' lists them");
        if (selection->column_count == LIMIT_WANTED)
            return FAIL(error, INVEOS_TOO_LARGE, "%s: the limit is %d quantities", option,
                        LIMIT_WANTED);
        selection->columns[selection->column_count++] = quantity < 0 ? STATUS_COLUMN : quantity;
        if (quantity >= 0)
            selection->numeric[selection->numeric_count++] = quantity;
    }
    return selection->column_count > 0
               ? INVEOS_OK
               : FAIL(error, INVEOS_BAD_ARGUMENT, "%s names no quantity", option);
}

void selection_print_header(const inveos_store *store, const inveos_quantity *leading,
                            size_t leading_count, const struct selection *selection, FILE *to)
{
    fputc('#', to);
    for (size_t k = 0; k < leading_count + selection->column_count; k++) {
        const inveos_quantity quantity =
            k < leading_count ? leading[k] : selection->columns[k - leading_count];
        const char *unit = quantity == STATUS_COLUMN ? "1" : inveos_quantity_unit(store, quantity);
        fprintf(to, " %s",
                quantity == STATUS_COLUMN ? "status" : inveos_quantity_name(store, quantity));
        if (strcmp(unit, "1") != 0)
            fprintf(to, "[%s]", unit);
    }
    fputc('\n', to);
}

void print_number(double value, FILE *to)
{
    char text[32] = "-";
    if (!(fabs(value) > 1e-99 && fabs(value) < 1e99)) {
        fprintf(to, "%.16e", value);
        return;
    }
    const int exponent = decimal_digits(fabs(value), text + 2);
    char *end = text + 2 + DECIMAL_DIGITS;
    text[1] = text[2];
    text[2] = '.';
    *end++ = 'e';
    *end++ = exponent < 0 ? '-' : '+';
    *end++ = (char)('0' + abs(exponent) / 10);
    *end = (char)('0' + abs(exponent) % 10);
    fputs(text + (value > 0), to);
}

void selection_print_row(const struct selection *selection, const double *values,
                         inveos_status status, FILE *to)
{
    for (size_t k = 0; k < selection->column_count; k++) {
        if (selection->columns[k] == STATUS_COLUMN)
            fputs(inveos_status_name(status), to);
        else if (status < 0)
            fputs("nan", to);
        else
            print_number(*values++, to);
        fputc(k + 1 < selection->column_count ? ' ' : '\n', to);
    }
}

void selection_print_help(void)
{
    printf("\nQuantities, with their nuclear and cgs units:\n");
    for (int k = 0; k < QUANTITY_COUNT; k++)
        printf("  %-15s%-20s%-15s%s\n", quantities[k].name,
               units_name(INVEOS_UNITS_NUCLEAR, quantities[k].above, quantities[k].below),
               units_name(INVEOS_UNITS_CGS, quantities[k].above, quantities[k].below),
               quantities[k].meaning);
    printf("  %-50s%s\n\n'inveos info STORE' lists a store's own columns.\n", "status", "a word");
}
