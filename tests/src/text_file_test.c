#include "src/text_file.h"
#include "tests/support/test.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static const struct {
    const char *bytes;
    size_t length;
} forms[] = {
    {BYTES("a b\n\n\xc3\xa9\n")},
    {BYTES("\xef\xbb\xbf\ta\xc2\xa0"
           "b \r\n\r\n\xc3\xa9")},
    {BYTES("a b\r\r\xe9\r\x1a")},
    {BYTES("\xff\xfe"
           "a\0 \0b\0\r\0\n\0\r\0\n\0\xe9\0")},
    {BYTES("\0a\0 \0b\0\n\0\n\0\xe9")},
};

TEST_ROUNDS(every_way_of_saving_gives_the_same_lines, COUNT_OF(forms))
{
    TextFile file;
    Error error;
    const char *path = test_binary_file("text", forms[round].bytes, forms[round].length);
    ck_assert_msg(text_file_open(&file, path, test_memory(), &error), "%s", error.message);
    static const char *const lines[] = {"a b", "", "\xc3\xa9"};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        const char *line = text_file_next_line(&file);
        ck_assert_pstr_eq(line, lines[i]);
        ck_assert_uint_eq(file.line, i + 1);
    }
    ck_assert_ptr_null(text_file_next_line(&file));
}

static const char *refusal(const char *path)
{
    TextFile file;
    Error *error = NEW(test_memory(), Error);
    ck_assert(!text_file_open(&file, path, test_memory(), error));
    ck_assert_int_eq(error->kind, ERROR_INPUT);
    return error->message;
}

TEST(what_is_not_whole_text_is_refused)
{
    assert_contains(refusal(test_binary_file("nul", BYTES("run\0rest"))), "not a text file");
    assert_contains(refusal(test_binary_file("cut", BYTES("\x1f\x8b\x08\0\1\1\1\1\0\3\x4b\x4c"))),
                    "cut-off gzip");
    assert_contains(refusal("/dev/zero"), "not a text file");
    assert_contains(refusal(test_path(".")), "cannot read");
    test_file("moves.tcl", "");
    assert_contains(refusal(test_path("move.tcl")), "/moves.tcl'?");
}
