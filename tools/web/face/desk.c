#include "web/face/desk.h"

#include "base/text.h"
#include "judge/trial.h"
#include "rom/hru2.h"
#include "web/face/player.h"

#include <stdlib.h>

enum { SAMPLES_AT_ONCE = 1024, OPAQUE = 0xFF, PIXEL_SIZE = 4 };

struct web_desk {
    rom_shelf roms;
    nd_promdisk eproms;
    uint8_t hru2[ND_HRU2_SIZE];
    bool has_hru2;
    nd_image images[MACHINE_MOST_DRIVES]; /* {0} for an empty drive */
    trial_plan plan;
    trial *trial;
    player player;
    uint32_t *dots, *shown_dots;
    bool has_shown;
};

static bool furnish(web_desk *desk, const nd_source *roms, const nd_source *eproms, nd_error *error)
{
    for (size_t i = 0; i < roms->part_count; i++) {
        bool is_known = false;
        if (!rom_shelf_add(&desk->roms, nd_buffer_span(&roms->parts[i].bytes), false, &is_known,
                           error)) {
            return false;
        }
    }
    for (size_t i = 0; i < eproms->part_count; i++) {
        const nd_source *chip = &eproms->parts[i];
        unsigned socket = nd_promdisk_socket_of(chip->path);
        if (socket == ND_PROMDISK_SOCKETS) {
            return ND_FAIL(error, ND_INVALID, "%s: is for no socket", chip->path);
        }
        nd_buffer_append(&desk->eproms.chips[socket], chip->bytes.data, chip->bytes.size);
        if (!nd_buffer_check(&desk->eproms.chips[socket], error)) {
            return false;
        }
        desk->plan.promdisk = &desk->eproms;
    }
    return web_clock(&desk->plan.now, error);
}

bool web_desk_begin(web_reply *reply, const nd_source *roms, const nd_source *eproms,
                    const uint8_t *hru2, size_t hru2_size)
{
    web_desk *desk = calloc(1, sizeof *desk);
    if (desk == NULL) {
        return ND_FAIL_MEMORY(&reply->error);
    }
    desk->plan = (trial_plan){.roms = &desk->roms, .seconds = TRIAL_DEFAULT_SECONDS};
    desk->has_hru2 = hru2_size > 0;
    if (!furnish(desk, roms, eproms, &reply->error) ||
        (desk->has_hru2 && !nd_hru2_load((nd_span){hru2, hru2_size}, desk->hru2, &reply->error))) {
        web_desk_free(reply, desk);
        return false;
    }
    cli_json_number(&reply->json, "handle", (uintptr_t)desk);
    return true;
}

bool web_desk_free(web_reply *reply, web_desk *desk)
{
    (void)reply;
    player_end(&desk->player);
    trial_free(desk->trial);
    for (size_t unit = 0; unit < MACHINE_MOST_DRIVES; unit++) {
        nd_image_close(&desk->images[unit]);
    }
    rom_shelf_free(&desk->roms);
    nd_promdisk_free(&desk->eproms);
    free(desk->dots);
    free(desk->shown_dots);
    free(desk);
    return true;
}

static bool has_disk(const web_desk *desk, size_t unit)
{
    return desk->images[unit].container != NULL;
}

bool web_desk_insert(web_reply *reply, web_desk *desk, unsigned unit, nd_source *files,
                     const char *type)
{
    nd_error *error = &reply->error;
    if (unit >= MACHINE_MOST_DRIVES) {
        return ND_FAIL(error, ND_INVALID, "no machine has a drive %u", unit);
    }
    nd_image *image = &desk->images[unit];
    if (desk->trial != NULL && !trial_change_disk(desk->trial, unit, NULL, error)) {
        return false;
    }
    nd_image_close(image);
    if (files->part_count == 0) {
        return true;
    }
    if (!web_open_in_place(image, files, type, ND_ACCESS_READ_SECTORS, error)) {
        return false;
    }
    return desk->trial == NULL || trial_change_disk(desk->trial, unit, image, error);
}

/* A trial starts with the disks up to the first empty drive. */
static disk_set leading_disks(web_desk *desk)
{
    disk_set set = {.images = desk->images};
    while (set.count < MACHINE_MOST_DRIVES && has_disk(desk, set.count)) {
        set.count++;
    }
    return set;
}

/* Of several machines that suit, only a boot tells which is meant. */
static bool choose_machine(web_desk *desk, const char *name, nd_error *error)
{
    trial_plan *plan = &desk->plan;
    candidates candidates;
    plan->machine = name[0] == '\0' ? NULL : machine_type_find(name, error);
    if ((name[0] != '\0' && plan->machine == NULL) ||
        !trial_find_candidates(plan, leading_disks(desk), &candidates, error)) {
        return false;
    }
    const machine_type *type = candidates.types[0];
    if (candidates.count > 1) {
        trial *best = trial_boot(plan, leading_disks(desk), (onlookers){0}, error);
        if (best == NULL) {
            return false;
        }
        type = best->machine->type;
        trial_free(best);
    }
    plan->machine = type;
    if (desk->has_hru2 && type->takes_hru2) {
        plan->hru2 = (nd_span){desk->hru2, sizeof desk->hru2};
    }
    return true;
}

bool web_desk_test(web_reply *reply, web_desk *desk, const char *name)
{
    if (!choose_machine(desk, name, &reply->error)) {
        return false;
    }
    desk->trial = trial_boot(&desk->plan, leading_disks(desk), (onlookers){0}, &reply->error);
    if (desk->trial == NULL || !trial_conclude(desk->trial, &reply->error)) {
        return false;
    }
    nd_buffer line = {0};
    trial_describe(desk->trial, &line);
    cli_json_boolean(&reply->json, "ok", trial_has_passed(desk->trial));
    cli_json_text(&reply->json, "verdict", nd_buffer_text(&line));
    cli_json_text(&reply->json, "advice", trial_advise(desk->trial));
    cli_json_text(&reply->json, "output", nd_buffer_text(&desk->trial->machine->transcript));
    nd_buffer_free(&line);
    return true;
}

static size_t count_dots(const machine_type *type)
{
    return (size_t)type->screen.width * type->screen.height;
}

bool web_desk_start(web_reply *reply, web_desk *desk, const char *name)
{
    nd_error *error = &reply->error;
    if (!choose_machine(desk, name, error)) {
        return false;
    }
    const machine_type *type = desk->plan.machine;
    disk_set set = leading_disks(desk);
    desk->dots = calloc(count_dots(type), sizeof *desk->dots);
    desk->shown_dots = calloc(count_dots(type), sizeof *desk->dots);
    if (desk->dots == NULL || desk->shown_dots == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    desk->trial = trial_start(&desk->plan, set, type, error);
    if (desk->trial == NULL) {
        return false;
    }
    for (unsigned unit = (unsigned)set.count; unit < MACHINE_MOST_DRIVES; unit++) {
        if (has_disk(desk, unit) &&
            !trial_change_disk(desk->trial, unit, &desk->images[unit], error)) {
            return false;
        }
    }
    player_begin(&desk->player, desk->trial->judge);
    cli_json_text(&reply->json, "machine", type->name);
    cli_json_text(&reply->json, "firmware", desk->trial->machine->firmware);
    return true;
}

static void add_trouble(cli_json *json, const trial *trial)
{
    const judge *judge = trial->judge;
    nd_buffer words = {0};
    if (judge->verdict != VERDICT_NONE) {
        nd_buffer_printf(&words, "%s: %s", verdict_words(judge->verdict), judge->reason);
    } else if (trial->machine->stop != MACHINE_RUNS) {
        nd_buffer_printf(&words, "stopped: %s", trial->machine->why);
    }
    cli_json_text(json, "trouble", words.size > 0 ? nd_buffer_text(&words) : NULL);
    cli_json_text(json, "advice", judge->verdict != VERDICT_NONE ? trial_advise(trial) : NULL);
    nd_buffer_free(&words);
}

bool web_desk_run(web_reply *reply, web_desk *desk, unsigned frames)
{
    machine *machine = desk->trial->machine;
    uint64_t frame = machine->type->clock_rate / MACHINE_FRAMES_A_SECOND;
    for (unsigned i = 0; i < frames; i++) {
        int16_t samples[SAMPLES_AT_ONCE];
        player_run(&desk->player, (machine->cycles / frame + 1) * frame);
        for (size_t count; (count = machine_take_sound(machine, samples, SAMPLES_AT_ONCE)) > 0;) {
            nd_buffer_append(&reply->bytes, samples, count * sizeof *samples);
        }
    }
    if (machine->observer == NULL) {
        machine->transcript.size = machine->printer.size = 0;
    }
    cli_json *json = &reply->json;
    add_trouble(json, desk->trial);
    cli_json_decimal(json, "seconds", trial_seconds(desk->trial));
    cli_json_number(json, "accesses", machine->log.count);
    cli_json_number(json, "untyped", desk->player.is_starting ? 0 : desk->player.typist.keys.size);
    cli_json_open_array(json, "written");
    for (size_t unit = 0; unit < MACHINE_MOST_DRIVES; unit++) {
        if (desk->trial->disks[unit].changed) {
            cli_json_number(json, NULL, unit);
        }
    }
    cli_json_close_array(json);
    return true;
}

bool web_desk_draw(web_reply *reply, web_desk *desk)
{
    size_t count = count_dots(desk->plan.machine);
    uint32_t *dots = desk->dots;
    machine_draw(desk->trial->machine, dots);
    size_t alike = 0;
    while (desk->has_shown && alike < count && dots[alike] == desk->shown_dots[alike]) {
        alike++;
    }
    if (alike == count) {
        return true;
    }
    uint8_t *pixel = nd_buffer_extend(&reply->bytes, count * PIXEL_SIZE);
    for (size_t i = 0; pixel != NULL && i < count; i++) {
        *pixel++ = (uint8_t)(dots[i] >> 16);
        *pixel++ = (uint8_t)(dots[i] >> 8);
        *pixel++ = (uint8_t)dots[i];
        *pixel++ = OPAQUE;
    }
    desk->dots = desk->shown_dots;
    desk->shown_dots = dots;
    desk->has_shown = true;
    return true;
}

bool web_desk_read(web_reply *reply, web_desk *desk)
{
    text_screen screen;
    machine_read_screen(desk->trial->machine, &screen);
    for (unsigned row = 0; row < screen.rows; row++) {
        for (unsigned column = 0; column < screen.columns; column++) {
            nd_utf8_append(&reply->bytes, screen.cells[row][column].character);
        }
        nd_buffer_append_byte(&reply->bytes, '\n');
    }
    return true;
}

bool web_desk_move_key(web_reply *reply, web_desk *desk, uint32_t key, bool is_down)
{
    (void)reply;
    player_move_key(&desk->player, key, is_down);
    return true;
}

bool web_desk_paste(web_reply *reply, web_desk *desk, const char *text)
{
    return player_paste(&desk->player, nd_span_of_text(text), &reply->error);
}

bool web_desk_reset(web_reply *reply, web_desk *desk)
{
    (void)reply;
    player_take_over(&desk->player);
    desk->trial->judge->verdict = VERDICT_NONE;
    machine_reset(desk->trial->machine);
    return true;
}

bool web_desk_keep(web_reply *reply, web_desk *desk, unsigned unit, nd_image *image)
{
    nd_disk copy;
    if (unit >= MACHINE_MOST_DRIVES || !has_disk(desk, unit)) {
        return ND_FAIL(&reply->error, ND_INVALID, "drive %u is empty", unit);
    }
    if (!nd_disk_copy(&desk->trial->disks[unit], &copy, &reply->error)) {
        return false;
    }
    desk->trial->disks[unit].changed = false;
    nd_image_adopt(image, &copy, &desk->trial->geometries[unit], &desk->plan.hints);
    return true;
}
