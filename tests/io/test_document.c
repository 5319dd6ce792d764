/* The layer under every libconfig format: spellings, mistakes and limits. */
#include "io/text/document.h"

#include "base/bounds.h"
#include "base/random.h"
#include "io/text/number_text.h"
#include "io/text/tidy.h"
#include "support/scratch.h"
#include "support/spelling.h"
#include "support/testing.h"

#include <locale.h>
#include <stdio.h>

static const char CLEAN[] = "version = 1;\n"
                            "# Café wall\n"
                            "title = \"Café €\";\n"
                            "rows = ({ count = 8; gain_db = -0.25; width = 2.0; open = true; });\n";

typedef struct Values {
    char title[64];
    int count;
    double gain_db, width;
    bool open;
} Values;

static bool read_values(const char *path, Values *values, Error *error) {
    Document *document = document_open(path, SMALL_DOCUMENT_BYTES, error);
    const char *title = "";
    Node rows = {0};
    const Key top[] = {key_text("title", &title), key_required(key_list("rows", &rows)), {0}};
    const Key row[] = {key_required(key_integer("count", &values->count, 1, 256)),
                       key_number("gain_db", &values->gain_db, -40, 40),
                       key_number("width", &values->width, 0, 10),
                       key_flag("open", &values->open),
                       {0}};
    *values = (Values){0};
    const bool read = document && node_read(document_root(document), top, error) &&
                      node_read(node_at(rows, 0), row, error);
    snprintf(values->title, sizeof values->title, "%s", title);
    document_close(document);
    return read;
}

static void assert_reads_as_clean(const char *path) {
    Values values;
    Error error;
    assert_ok(read_values(path, &values, &error), error);
    assert_string_equal(values.title, "Café €");
    assert_true(values.count == 8 && values.gain_db == -0.25 && values.width == 2 && values.open);
}

static void assert_refused(const char *text, const char *message) {
    Values values;
    Error error;
    if (read_values(scratch_write("wall.cfg", text), &values, &error))
        fail_now("accepted, instead of: %s", message);
    assert_contains(error.message, message);
}

TEST(every_way_of_saving_reads_alike) {
    for (size_t way = 0; way < WAYS_TO_SAVE; way++)
        assert_reads_as_clean(spelling_save("wall.cfg", CLEAN, way));
}

TEST(a_comment_in_any_code_page_leaves_the_other_lines_alone) {
    const char *mixed = spelling_replace(CLEAN, "# Café wall", "# \x81\x8d\xe9\xff");
    assert_reads_as_clean(scratch_write("wall.cfg", mixed));
}

TEST(every_way_of_typing_reads_alike) {
    static const char *const changes[][2] = {
        {"version = 1;", ""},
        {"version = 1", "VERSION = 1.0"},
        {"gain_db", "Gain-DB"},
        {"true", "TRUE"},
        {" });\n", " },);"},
        {" });\n", " }) # the end"},
        {" });\n", " }); // \"the end"},
        {"2.0", "2"},
        {"2.0", "+2."},
        {"2.0", "\"2\""},
        {"true", "\"True\""},
        {"2.0", "20E-1"},
        {"= 8", "= 8.0"},
        {"= 8", "= 008"},
        {"= 8", "= 8L"},
        {"-0.25", "\u22120.25"},
        {"-0.25", "\u2013.25"},
        {" = ", "\u00a0=\u202f"},
        {" = ", ":"},
        {" = ", "\n=\t/* # \" */"},
        {";", ","},
        {";", ";;"},
        {";", ""},
        {"\"Café €\"", "\u201cCafé €\u201d"},
        {"\"Café €\"", "\u201eCafé €\u201c"},
        {"\"Café €\"", "'Café €'"},
        {"\"Café €\"", "\"\\x43afé\"\n \" €\""},
        {"({ count = 8; gain_db = -0.25; width = 2.0; open = true; })",
         "[{open=true,width=2,gain_db=-0.25,count=8}]"},
    };
    for (size_t i = 0; i < COUNT_OF(changes); i++)
        assert_reads_as_clean(
            scratch_write("wall.cfg", spelling_replace(CLEAN, changes[i][0], changes[i][1])));
}

TEST(text_in_quotes_is_left_as_it_is) {
    Values values;
    Error error;
    const char *text = spelling_replace(CLEAN, "Café €", "A\u22121,5\u00a0/* # \u201c'\\\" @x");
    assert_ok(read_values(scratch_write("wall.cfg", text), &values, &error), error);
    assert_string_equal(values.title, "A\u22121,5\u00a0/* # \u201c'\" @x");
}

TEST(a_mistake_gets_its_file_line_and_cause) {
    static const char *const mistakes[][3] = {
        {"-0.25", "-0,25", "wall.cfg:4: 'gain_db' has a comma in its number"},
        {"= 8", "= 8.5", "wall.cfg:4: 'count' is 8.5, but must be a whole number"},
        {"= 8", "= 4294967304", "wall.cfg:4: 'count' is 4294967304, but must be from 1 to 256"},
        {"2.0", "1e999", "wall.cfg:4: 'width' is infinite"},
        {"2.0", "nan", "wall.cfg:4: 'nan' is no value for 'width'"},
        {"2.0", "2m", "wall.cfg:4: '2m' is not a number; give 'width' without a unit"},
        {"2.0", "2 m", "wall.cfg:4: expected = after 'm'"},
        {"2.0", "1 000", "wall.cfg:4: expected a key, but found '000'"},
        {"2.0", "\"wide\"", "wall.cfg:4: 'width' must be a number, not text in quotes"},
        {"2.0", "", "wall.cfg:4: a value is missing in 'width'"},
        {"2.0;", "", "wall.cfg:4: a value is missing in 'width'"},
        {CLEAN, " \n", "wall.cfg: the file is empty"},
        {"open", "False", "wall.cfg:4: expected a key, but found 'False'"},
        {"true", "1", "wall.cfg:4: 'open' must be true or false, not a number"},
        {"width", "widht", "wall.cfg:4: unknown key 'widht'; did you mean 'width'?"},
        {"gain_db", "gain", "wall.cfg:4: unknown key 'gain'; did you mean 'gain_db'?"},
        {"width", "elevation", "are count, gain_db, width, open"},
        {"width", "COUNT", "wall.cfg:4: 'COUNT' is given twice"},
        {"count = 8;", "", "wall.cfg:4: 'count' is missing"},
        {"# Café", "/* Café", "wall.cfg:2: this comment is never closed"},
        {"€\"", "€", "wall.cfg:3: a quote is not closed"},
        {"€", "\\x00", "wall.cfg:3: a text cannot hold"},
        {"});", "}", "wall.cfg:4: a bracket on this line is never closed; add )"},
        {"});", "\n);", "wall.cfg:5: expected } for the bracket on line 4"},
        {"});", "}));", "wall.cfg:4: this ) closes nothing"},
        {"});", "}\n{});", "wall.cfg:5: expected a comma or ) in the list 'rows'"},
        {"({", "(3, {", "wall.cfg:4: each entry of 'rows' must be a group"},
        {"version = 1;", "version = 2; novelty = 1;", "wall.cfg:1: version 2 is newer"},
        {"version = 1;", "version = 0;", "wall.cfg:1: 'version' is 0"},
        {"# Café wall", "@include \"other.cfg\"", "wall.cfg:2: @include is not supported"},
        {"# Café wall", "/*\n\n*/ \x1b[2J", "wall.cfg:4: expected a key, but found ' '"},
    };
    for (size_t i = 0; i < COUNT_OF(mistakes); i++)
        assert_refused(spelling_replace(CLEAN, mistakes[i][0], mistakes[i][1]), mistakes[i][2]);
}

TEST(what_is_no_text_file_is_refused_by_name) {
    Error error;
    assert_null(document_open(scratch_write_bytes("a.wav", "RIFF\4\0\0\0WAVE", 12), 100, &error));
    assert_contains(error.message, "a.wav: not a text file");
    assert_null(document_open(scratch_path("none.cfg"), 100, &error));
    assert_contains(error.message, "none.cfg: cannot open: No such file");
    assert_null(document_open(scratch_path(""), MEBIBYTE, &error));
    assert_contains(error.message, "Is a directory");
}

TEST(size_is_limited_for_files_and_endless_streams) {
    const size_t room = SMALL_DOCUMENT_BYTES - strlen(CLEAN);
    assert_reads_as_clean(scratch_write("wall.cfg", spelling_repeat(CLEAN, " ", room, "")));
    assert_refused(spelling_repeat(CLEAN, " ", room + 1, ""), "larger than the limit of 1 MiB");
    Error error;
    assert_null(document_open("/dev/zero", SMALL_DOCUMENT_BYTES, &error));
    assert_contains(error.message, "larger than the limit");
}

TEST(nesting_keys_words_and_values_are_limited) {
    assert_refused(spelling_repeat("a = ", "(", 100000, ""), "deeper than the limit of 8");
    assert_refused(spelling_repeat("a = \"", "a", MAX_WORD_BYTES + 1, "\""), "longer than");
    char keys[20 * (MAX_GROUP_KEYS + 1)] = "";
    for (int i = 0; i <= MAX_GROUP_KEYS; i++)
        snprintf(keys + strlen(keys), 20, "k%d = 1\n", i);
    assert_refused(keys, "wall.cfg:129: more than the limit of 128 keys");
    Error error;
    assert_null(document_parse("big", spelling_repeat("a = (", "(),", MAX_VALUES, ")"), &error));
    assert_contains(error.message, "values in one file");
}

TEST(any_number_reads_back_exactly_and_short_ones_stay_short) {
    Random random = {1};
    for (int i = 0; i < 3000; i++) {
        const uint64_t bits = random_bits(&random);
        double value, back = NAN;
        memcpy(&value, &bits, sizeof value);
        if (isfinite(value))
            assert_true(number_parse(number_format(value).text, &back) && back == value);
    }
    assert_string_equal(number_format(0.085).text, "0.085");
    assert_string_equal(number_format(-0.0).text, "0");
    assert_string_equal(number_format(0.1 + 0.2).text, "0.30000000000000004");
}

TEST(a_hosts_locale_with_a_decimal_comma_changes_nothing_and_is_kept) {
    scratch_write("comma.def", "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \"\"\ngrouping -1\n"
                               "END LC_NUMERIC\n");
    RUN("localedef", "--force", "--inputfile=comma.def", "./comma"); /* it warns of the rest */
    setenv("LOCPATH", scratch_path(""), true);
    if (!setlocale(LC_NUMERIC, "comma"))
        fail_now("cannot make a locale; install locales");
    unsetenv("LOCPATH");
    const locale_t own = duplocale(LC_GLOBAL_LOCALE);
    uselocale(own);
    assert_reads_as_clean(scratch_write("wall.cfg", spelling_replace(CLEAN, "-0.25", "'-0.25'")));
    assert_reads_as_clean(scratch_write("wall.cfg", CLEAN));
    assert_string_equal(number_format(0.5).text, "0.5");
    assert_string_equal(localeconv()->decimal_point, ",");
    assert_ptr_equal(uselocale(LC_GLOBAL_LOCALE), own);
    freelocale(own);
    setlocale(LC_NUMERIC, "C");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_way_of_saving_reads_alike),
        cmocka_unit_test(a_comment_in_any_code_page_leaves_the_other_lines_alone),
        cmocka_unit_test(every_way_of_typing_reads_alike),
        cmocka_unit_test(text_in_quotes_is_left_as_it_is),
        cmocka_unit_test(a_mistake_gets_its_file_line_and_cause),
        cmocka_unit_test(what_is_no_text_file_is_refused_by_name),
        cmocka_unit_test(size_is_limited_for_files_and_endless_streams),
        cmocka_unit_test(nesting_keys_words_and_values_are_limited),
        cmocka_unit_test(any_number_reads_back_exactly_and_short_ones_stay_short),
        cmocka_unit_test(a_hosts_locale_with_a_decimal_comma_changes_nothing_and_is_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
