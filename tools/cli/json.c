/* JSON lines. */
#include "cli/output.h"

#include "base/text.h"

#include <inttypes.h>

enum { DELETE = 0x7F, FIRST_PRINTABLE_LATIN_1 = 0xA0 };

static size_t plain_length(nd_span text)
{
    size_t length = 0;
    while (length < text.size && text.data[length] >= ' ' && text.data[length] < DELETE &&
           text.data[length] != '"' && text.data[length] != '\\') {
        length++;
    }
    return length;
}

static void print_special(FILE *stream, uint32_t character)
{
    char bytes[ND_UTF8_MOST_BYTES];
    if (character == '"' || character == '\\') {
        fprintf(stream, "\\%c", (char)character);
    } else if (character == '\n') {
        fputs("\\n", stream);
    } else if (character < FIRST_PRINTABLE_LATIN_1) {
        fprintf(stream, "\\u%04" PRIx32, character);
    } else {
        fwrite(bytes, 1, nd_utf8_encode(character, bytes), stream);
    }
}

static void print_string(FILE *stream, nd_span rest)
{
    putc('"', stream);
    while (rest.size > 0) {
        size_t length = plain_length(rest);
        fwrite(rest.data, 1, length, stream);
        rest = nd_span_from(rest, length);
        if (rest.size > 0) {
            print_special(stream, nd_utf8_next(&rest));
        }
    }
    putc('"', stream);
}

static void start_value(cli_json *json, const char *key)
{
    if (json->needs_comma) {
        putc(',', json->stream);
    }
    if (key != NULL) {
        print_string(json->stream, nd_span_of_text(key));
        putc(':', json->stream);
    }
    json->needs_comma = true;
}

static void open_bracket(cli_json *json, const char *key, char bracket)
{
    start_value(json, key);
    putc(bracket, json->stream);
    json->needs_comma = false;
}

static void close_bracket(cli_json *json, char bracket)
{
    putc(bracket, json->stream);
    json->needs_comma = true;
}

cli_json cli_json_begin(FILE *stream)
{
    cli_json json = {.stream = stream};
    cli_json_open_object(&json, NULL);
    return json;
}

void cli_json_end(cli_json *json)
{
    fputs("}\n", json->stream);
}

void cli_json_text(cli_json *json, const char *key, const char *text)
{
    start_value(json, key);
    if (text == NULL) {
        fputs("null", json->stream);
    } else {
        print_string(json->stream, nd_span_of_text(text));
    }
}

void cli_json_span(cli_json *json, const char *key, nd_span text)
{
    start_value(json, key);
    print_string(json->stream, text);
}

void cli_json_number(cli_json *json, const char *key, uint64_t number)
{
    start_value(json, key);
    fprintf(json->stream, "%" PRIu64, number);
}

void cli_json_decimal(cli_json *json, const char *key, double number)
{
    start_value(json, key);
    fprintf(json->stream, "%.3f", number);
}

void cli_json_boolean(cli_json *json, const char *key, bool truth)
{
    start_value(json, key);
    fputs(truth ? "true" : "false", json->stream);
}

void cli_json_open_array(cli_json *json, const char *key)
{
    open_bracket(json, key, '[');
}

void cli_json_close_array(cli_json *json)
{
    close_bracket(json, ']');
}

void cli_json_open_object(cli_json *json, const char *key)
{
    open_bracket(json, key, '{');
}

void cli_json_close_object(cli_json *json)
{
    close_bracket(json, '}');
}
