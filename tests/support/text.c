/* Numbers, lines and reports. */
#include "support/text.h"
#include "support/number.h"
#include "support/report.h"
#include "support/size_limits.h"
#include "tests/test.h"

START_TEST(numbers_take_c_and_fortran_forms)
{
    static const struct {
        const char *text;
        double value;
    } cases[] = {{"939.", 939},           {"-.25", -0.25},           {"+1E+003", 1000},
                 {"1.0D-3", 1e-3},        {"0.123-100", 0.123e-100}, {"2.5+10", 2.5e10},
                 {"0000.0005", 0.0005},   {"4.9e-324", 4.9e-324},    {"1e999", INFINITY},
                 {"-Infinity", -INFINITY}};
    static const char *const refused[] = {"",     ".",     "-",  "1e",  "1-2",
                                          "0x10", "1.2.3", "e5", "1 2", "--1"};
    double value;
    for (size_t k = 0; k < COUNT_OF(cases); k++)
        ck_assert_msg(number_parse(cases[k].text, &value) && value == cases[k].value, "%s",
                      cases[k].text);
    for (size_t k = 0; k < COUNT_OF(refused); k++)
        ck_assert_msg(!number_parse(refused[k], &value), "%s", refused[k]);
    ck_assert(number_parse("NaN", &value) && isnan(value));
}
END_TEST

START_TEST(numbers_round_as_strtod_does)
{
    uint64_t seed = 1;
    int differing = 0;
    for (int k = 0; k < 100000; k++) {
        char text[64];
        double value;
        snprintf(text, sizeof text, "%.*e", k % 20, random_scale(&seed, 1e-40, 1e40));
        differing += !number_parse(text, &value) || value != strtod(text, NULL);
    }
    ck_assert_int_eq(differing, 0);
}
END_TEST

#define BYTES(text)                                                                                \
    {                                                                                              \
        text, sizeof(text) - 1                                                                     \
    }
static const struct {
    const char *bytes;
    size_t size;
} saved_forms[] = {
    BYTES("1 2\n-3\n"),
    BYTES("1\t2\r\n\r\n# note\r\n-3"),
    BYTES("1, 2 # note\r-3\r"),
    BYTES("\xef\xbb\xbf"
          "1\xc2\xa0"
          "2\n\xe2\x88\x92"
          "3\n\x1a"),
    BYTES("\xff\xfe"
          "1\0 \0"
          "2\0\r\0\n\0-\0"
          "3\0"),
    BYTES("\xfe\xff\0"
          "1\0 \0"
          "2\0\n\0-\0"
          "3"),
    BYTES("1\0 \0"
          "2\0\n\0-\0"
          "3\0\n\0"),
};

START_TEST(text_reads_the_same_however_it_was_saved)
{
    FILE *file = fmemopen((void *)saved_forms[_i].bytes, saved_forms[_i].size, "rb");
    struct text text = text_begin(file, "f", NULL);
    double a = 0, b = 0, c = 0;
    ck_assert(text_line(&text) && text_number(&text, "a", &a) && text_number(&text, "b", &b) &&
              !text_more(&text));
    ck_assert(text_line(&text) && text_number(&text, "c", &c) && !text_line(&text));
    ck_assert(a == 1 && b == 2 && c == -3);
    ck_assert_int_eq(text_end(&text), INVEOS_OK);
    fclose(file);
}
END_TEST

START_TEST(an_endless_line_is_refused)
{
    static char bytes[LIMIT_LINE_BYTES + 10];
    inveos_error error;
    FILE *file = fmemopen(memset(bytes, '1', sizeof bytes), sizeof bytes, "rb");
    struct text text = text_begin(file, "f", &error);
    ck_assert(!text_line(&text));
    ck_assert_int_eq(text_end(&text), INVEOS_TOO_LARGE);
    assert_contains(error.message, "f:1: the line is longer");
    fclose(file);
}
END_TEST

START_TEST(any_text_stays_text_in_json)
{
    char json[256] = "";
    FILE *file = fmemopen(json, sizeof json, "w");
    struct report report = report_begin(file, true);
    report_text(&report, "name", "a\"b\\\n\xc3\xa9\xff\xed\xa0\x80");
    report_number(&report, "x", NAN, 3);
    report_close(&report);
    fclose(file);
    ck_assert_str_eq(json,
                     "{\n  \"name\": \"a\\\"b\\\\\\u000a\xc3\xa9\\ufffd\\ufffd\\ufffd\\ufffd\",\n  "
                     "\"x\": null\n}\n");
}
END_TEST

void add_text_tests(TCase *tests)
{
    tcase_add_test(tests, numbers_take_c_and_fortran_forms);
    tcase_add_test(tests, numbers_round_as_strtod_does);
    tcase_add_loop_test(tests, text_reads_the_same_however_it_was_saved, 0, COUNT_OF(saved_forms));
    tcase_add_test(tests, an_endless_line_is_refused);
    tcase_add_test(tests, any_text_stays_text_in_json);
}
