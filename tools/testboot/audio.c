#include "testboot/audio.h"

#include "host/file.h"

enum { SAMPLE_SIZE = 2, SAMPLES_AT_ONCE = MACHINE_SAMPLES_A_SECOND / MACHINE_FRAMES_A_SECOND };
enum { HEADER_SIZE = 44, RIFF_SIZE = 4, RIFF_BODY = 8, RATE = 24, BYTE_RATE = 28, DATA_SIZE = 40 };
enum { SECONDS_A_MINUTE = 60 };

/* PCM, one channel, 16 bits. */
static void fill_header(nd_buffer *wav)
{
    static const uint8_t header[HEADER_SIZE] = "RIFF....WAVEfmt \x10\0\0\0\1\0\1\0........"
                                               "\2\0\x10\0data";
    memcpy(wav->data, header, sizeof header);
    nd_put_le32(wav->data + RIFF_SIZE, wav->size - RIFF_BODY);
    nd_put_le32(wav->data + RATE, MACHINE_SAMPLES_A_SECOND);
    nd_put_le32(wav->data + BYTE_RATE, (size_t)MACHINE_SAMPLES_A_SECOND * SAMPLE_SIZE);
    nd_put_le32(wav->data + DATA_SIZE, wav->size - HEADER_SIZE);
}

/* Returns how many there were. */
static size_t append_samples(machine *machine, nd_buffer *wav)
{
    int16_t samples[SAMPLES_AT_ONCE];
    size_t count = machine_take_sound(machine, samples, SAMPLES_AT_ONCE);
    uint8_t *bytes = nd_buffer_extend(wav, count * SAMPLE_SIZE);
    for (size_t i = 0; bytes != NULL && i < count; i++) {
        nd_put_le16(bytes + i * SAMPLE_SIZE, (uint16_t)samples[i]);
    }
    return count;
}

bool audio_save(const cli_call *call, machine *machine, const char *path, nd_error *error)
{
    const machine_type *type = machine->type;
    nd_buffer wav = {0};
    nd_buffer_fill(&wav, 0, HEADER_SIZE);
    for (size_t taken = 0, count = 1; taken < MACHINE_MOST_SAMPLES && count > 0; taken += count) {
        count = append_samples(machine, &wav);
    }
    if (type->sound == NULL) {
        cli_say(call, "%s: silent, since no sound is modelled on %s", path, type->name);
    } else if (machine->cycles > (uint64_t)MACHINE_MOST_SOUND_SECONDS * type->clock_rate) {
        cli_say(call, "%s: holds only the first %d minutes", path,
                MACHINE_MOST_SOUND_SECONDS / SECONDS_A_MINUTE);
    }
    bool done = nd_buffer_check(&machine->sound, error) && nd_buffer_check(&wav, error);
    if (done) {
        fill_header(&wav);
        done = nd_host_write(path, nd_buffer_span(&wav), cli_has(call, &cli_force_option), error);
    }
    nd_buffer_free(&wav);
    return done;
}
