/* Making, removing and renaming files. Like CP/M, this takes the first free slots and blocks. */
#include "fs/cpm/cpm.h"

#include "base/text.h"

enum { MOST_EXTENTS = 512, MOST_EXTENTS_IN_CPM_3 = 2048, KILO = 1024, LAST_PRINTABLE = '~' };

/* What a command line takes for the end of a name, or for a pattern. */
static const char delimiters[] = "<>.,;:=?*";

typedef struct file_name {
    uint8_t user;
    uint8_t field[ND_NAME_FIELD_SIZE];
} file_name;

static bool parse_user(const char *folder, uint32_t user_count, uint8_t *user, nd_error *error)
{
    uint32_t number = 0;
    bool is_decimal = strspn(folder, "0123456789") == strlen(folder);
    if (folder[0] != '\0' && (!is_decimal || !nd_text_number(nd_span_of_text(folder), &number) ||
                              number >= user_count)) {
        return ND_FAIL(error, ND_INVALID, "CP/M has no folders, only the user areas 0 to %d",
                       ND_CPM_USER_COUNT - 1);
    }
    *user = (uint8_t)number;
    return true;
}

static bool check_characters(const char *name, nd_error *error)
{
    for (const char *code = name; *code != '\0'; code++) {
        bool is_delimiter = *code != '.' && strchr(delimiters, *code) != NULL;
        if (is_delimiter || (uint8_t)*code <= ' ' || (uint8_t)*code > LAST_PRINTABLE) {
            return ND_FAIL(error, ND_INVALID,
                           "a CP/M name cannot hold a space, a control code or any of %s",
                           delimiters);
        }
    }
    return true;
}

/* Programs have made names that no command line can, such as ".HEX"; a copy keeps them. */
static bool keep_name(const char *name, uint8_t field[ND_NAME_FIELD_SIZE])
{
    const char *dot = strrchr(name, '.');
    nd_span stem = {(const uint8_t *)name, dot == NULL ? strlen(name) : (size_t)(dot - name)};
    nd_span extension = nd_span_of_text(dot == NULL ? "" : dot + 1);
    uint8_t slot[ND_CPM_SLOT_SIZE];
    if (stem.size > ND_STEM_LENGTH || extension.size > ND_EXTENSION_LENGTH) {
        return false;
    }
    memset(slot, ' ', sizeof slot);
    memcpy(slot + ND_CPM_NAME, stem.data, stem.size);
    memcpy(slot + ND_CPM_NAME + ND_STEM_LENGTH, extension.data, extension.size);
    nd_cpm_slot_name(slot, field);
    return nd_cpm_slot_has_printable_name(slot);
}

static bool parse_name(const nd_volume *volume, const nd_entry *entry, bool is_native,
                       file_name *name, nd_error *error)
{
    const nd_cpm_directory *directory = volume->state;
    bool has_more_users = is_native && directory->definition.dialect != ND_CPM_3;
    if (!parse_user(entry->folder, has_more_users ? 2 * ND_CPM_USER_COUNT : ND_CPM_USER_COUNT,
                    &name->user, error)) {
        return false;
    }
    if ((is_native || entry->keeps_name) && keep_name(entry->name, name->field)) {
        return true;
    }
    if (!check_characters(entry->name, error) ||
        !nd_name_to_field(entry->name, ' ', name->field, error)) {
        return false;
    }
    for (size_t i = 0; i < ND_NAME_FIELD_SIZE; i++) {
        name->field[i] = nd_charset_upper(volume->charset, name->field[i]);
    }
    return true;
}

/* `own` is the file that is to get the name, if there is one yet. */
static bool check_unused(const nd_cpm_directory *directory, const file_name *name,
                         const nd_cpm_file *own, nd_error *error)
{
    const nd_cpm_file *file = nd_cpm_find_file(directory, name->user, name->field);
    return file == NULL || file == own || ND_FAIL(error, ND_EXISTS, "a file has that name already");
}

static bool check_room(const nd_cpm_directory *directory, size_t size, nd_error *error)
{
    const nd_cpm_definition *definition = directory->layout.definition;
    size_t blocks = nd_divide_up(size, definition->block_size);
    size_t free_blocks = nd_cpm_count_free_blocks(directory);
    if (blocks > free_blocks) {
        return ND_FAIL(error, ND_FULL, "no room on the disk: it needs %zuK, and %zuK is free",
                       blocks * definition->block_size / KILO,
                       free_blocks * definition->block_size / KILO);
    }
    size_t most_extents = definition->dialect == ND_CPM_3 ? MOST_EXTENTS_IN_CPM_3 : MOST_EXTENTS;
    if (size > most_extents * ND_CPM_EXTENT_SIZE) {
        return ND_FAIL(error, ND_FULL, "a file holds at most %zuK on this disk",
                       most_extents * ND_CPM_EXTENT_SIZE / KILO);
    }
    size_t slots = nd_max(nd_divide_up(blocks, directory->layout.blocks_per_slot), 1);
    for (size_t found = 0, position = 0; found < slots; found++, position++) {
        position = nd_cpm_next_free_slot(directory, position);
        if (position == directory->slot_count) {
            return ND_FAIL(error, ND_FULL, "the directory is full; remove a file");
        }
    }
    return true;
}

bool nd_cpm_grow_image(nd_cpm_layout *layout, nd_error *error)
{
    return !nd_cpm_is_cut_short(layout) ||
           nd_disk_complete(layout->view.disk, &layout->view.geometry, ND_CPM_BLANK, error);
}

/* CP/M 2.2 knows only whole records, so the last is filled with the mark that ends a text. */
static void write_block(nd_cpm_layout *layout, size_t block, nd_span bytes)
{
    uint8_t padded[ND_CPM_LARGEST_BLOCK];
    size_t size = nd_divide_up(bytes.size, ND_CPM_RECORD_SIZE) * ND_CPM_RECORD_SIZE;
    memcpy(padded, bytes.data, bytes.size);
    memset(padded + bytes.size, ND_CPM_END_OF_TEXT, size - bytes.size);
    nd_cpm_write_blocks(layout, block, (nd_span){padded, size});
}

/* Stores as much of `rest` as one slot covers, in the free blocks after `block`. */
static void fill_slot(nd_cpm_directory *directory, uint8_t *slot, size_t sequence, nd_span *rest,
                      size_t *block)
{
    nd_cpm_layout *layout = &directory->layout;
    size_t size = 0;
    for (size_t i = 0; i < layout->blocks_per_slot && rest->size > 0; i++) {
        size_t count = nd_min(rest->size, layout->definition->block_size);
        *block = nd_cpm_next_free_block(directory, *block + 1);
        write_block(layout, *block, (nd_span){rest->data, count});
        nd_cpm_slot_set_block(layout, slot, i, *block);
        *rest = nd_span_from(*rest, count);
        size += count;
    }
    nd_cpm_slot_set_counts(layout, slot, sequence, nd_divide_up(size, ND_CPM_RECORD_SIZE));
    size_t counted = layout->definition->dialect == ND_CPM_ISX ? -size : size;
    slot[ND_CPM_BYTE_COUNT] = counted % ND_CPM_RECORD_SIZE;
}

bool nd_cpm_create(nd_volume *volume, const nd_entry *model, nd_span bytes, nd_error *error)
{
    nd_cpm_directory *directory = volume->state;
    file_name name;
    if (!parse_name(volume, model, model->native & ND_CPM_NATIVE_NAME, &name, error) ||
        !check_unused(directory, &name, NULL, error) || !check_room(directory, bytes.size, error) ||
        !nd_cpm_grow_image(&directory->layout, error)) {
        return false;
    }
    size_t position = 0;
    size_t block = 0;
    for (size_t sequence = 0; sequence == 0 || bytes.size > 0; sequence++) {
        position = nd_cpm_next_free_slot(directory, position);
        uint8_t *slot = memset(nd_cpm_slot_at(directory, position), 0, ND_CPM_SLOT_SIZE);
        slot[ND_CPM_STATUS] = name.user;
        nd_cpm_slot_set_name(slot, name.field);
        nd_cpm_slot_set_attributes(slot, model->attributes);
        nd_cpm_slot_set_stem_flags(slot, (uint8_t)model->native);
        nd_cpm_set_date(directory, position, model->date);
        fill_slot(directory, slot, sequence, &bytes, &block);
        nd_cpm_directory_add(directory, position);
    }
    nd_cpm_mark(directory);
    nd_cpm_directory_amend(directory);
    return true;
}

static void relabel(uint8_t *slot, unsigned status, const uint8_t field[ND_NAME_FIELD_SIZE])
{
    slot[ND_CPM_STATUS] = (uint8_t)status;
    nd_cpm_slot_set_name(slot, field);
}

static bool has_name_of(const uint8_t *slot, const nd_cpm_part *part, unsigned status)
{
    uint8_t field[ND_NAME_FIELD_SIZE];
    nd_cpm_slot_name(slot, field);
    return slot[ND_CPM_STATUS] == status && memcmp(field, part->name, sizeof field) == 0;
}

/* A file's password and its empty twins go where it goes; they would else be left as ghosts. */
static void move_companions(nd_cpm_directory *directory, const nd_cpm_part *part,
                            const file_name *name)
{
    for (size_t i = 0; directory->has_twins && i < directory->file_count; i++) {
        uint8_t *slot = directory->files[i].parts->slot;
        if (nd_cpm_is_empty_twin(&directory->files[i]) && has_name_of(slot, part, part->user)) {
            relabel(slot, name->user, name->field);
        }
    }
    for (size_t position = 0; position < directory->slot_count; position++) {
        uint8_t *slot = nd_cpm_slot_at(directory, position);
        if (directory->kinds[position] != ND_CPM_SLOT_PASSWORD ||
            !has_name_of(slot, part, ND_CPM_PASSWORD_STATUS + part->user)) {
            continue;
        }
        if (name->user < ND_CPM_USER_COUNT) {
            relabel(slot, ND_CPM_PASSWORD_STATUS + name->user, name->field);
        } else {
            memset(slot, ND_CPM_BLANK, ND_CPM_SLOT_SIZE);
        }
    }
}

static void move_file(nd_cpm_directory *directory, const nd_cpm_file *file, const file_name *name)
{
    if (file->parts->version == 0) {
        move_companions(directory, file->parts, name);
    }
    for (size_t i = 0; i < file->part_count; i++) {
        relabel(file->parts[i].slot, name->user, name->field);
    }
}

bool nd_cpm_remove(nd_volume *volume, const nd_entry *entry, nd_error *error)
{
    const nd_cpm_file *file = nd_cpm_file_of(volume, entry, error);
    if (file == NULL) {
        return false;
    }
    file_name erased = {.user = ND_CPM_BLANK};
    memcpy(erased.field, file->parts->name, ND_NAME_FIELD_SIZE);
    nd_cpm_mark(volume->state);
    move_file(volume->state, file, &erased);
    nd_cpm_directory_erase(volume->state, file);
    return true;
}

static const nd_cpm_file *prepare_move(const nd_volume *volume, const nd_entry *entry,
                                       const nd_entry *target, file_name *name, nd_error *error)
{
    const nd_cpm_file *file = nd_cpm_file_of(volume, entry, error);
    bool keeps_name = strcmp(entry->name, target->name) == 0;
    bool is_possible = file != NULL && parse_name(volume, target, keeps_name, name, error) &&
                       check_unused(volume->state, name, file, error);
    return is_possible ? file : NULL;
}

bool nd_cpm_rename(nd_volume *volume, const nd_entry *entry, const nd_entry *target,
                   nd_error *error)
{
    file_name name;
    const nd_cpm_file *file = prepare_move(volume, entry, target, &name, error);
    if (file != NULL) {
        move_file(volume->state, file, &name);
        nd_cpm_directory_store(volume->state);
    }
    return file != NULL;
}

void nd_cpm_cut(const nd_cpm_layout *layout, const nd_cpm_file *file, size_t records)
{
    for (const nd_cpm_part *part = file->parts; part < file->parts + file->part_count; part++) {
        size_t start = part->sequence * layout->records_per_slot;
        size_t kept = records - nd_min(records, start);
        if (kept == 0 && part != file->parts) {
            memset(part->slot, ND_CPM_BLANK, ND_CPM_SLOT_SIZE);
        } else if (kept <= layout->records_per_slot) {
            nd_cpm_slot_set_counts(layout, part->slot, kept == 0 ? 0 : part->sequence, kept);
            part->slot[ND_CPM_BYTE_COUNT] = 0;
            size_t blocks = nd_divide_up(kept, layout->records_per_block);
            for (size_t i = blocks; i < layout->blocks_per_slot; i++) {
                nd_cpm_slot_set_block(layout, part->slot, i, 0);
            }
        }
    }
}

/* Blocks that were used again or cannot be read become holes, and those at the end are cut off. */
static bool keep_what_is_left(nd_cpm_directory *directory, const nd_cpm_file *file, nd_error *error)
{
    const nd_cpm_layout *layout = &directory->layout;
    bool has_data = file->records == 0;
    for (nd_cpm_walk walk = {0}; nd_cpm_walk_next(layout, file, &walk);) {
        has_data |= walk.records > 0 && nd_cpm_is_left(directory, file, &walk);
    }
    if (!has_data) {
        return ND_FAIL(error, ND_DAMAGED, "none of its data is left");
    }
    nd_cpm_block_set seen = {0};
    for (nd_cpm_walk walk = {0}; nd_cpm_walk_next(layout, file, &walk);) {
        if (!nd_cpm_is_left(directory, file, &walk) || !nd_cpm_block_set_add(&seen, walk.block)) {
            nd_cpm_slot_set_block(layout, walk.part->slot, walk.which, 0);
        }
    }
    return true;
}

/* Erasing overwrites the user number, so the file goes to the user area of `target`. */
bool nd_cpm_undelete(nd_volume *volume, const nd_entry *entry, const nd_entry *target,
                     nd_error *error)
{
    file_name name;
    nd_cpm_directory *directory = volume->state;
    const nd_cpm_file *file = prepare_move(volume, entry, target, &name, error);
    if (file == NULL || !keep_what_is_left(directory, file, error)) {
        return false;
    }
    for (size_t i = 0; i < file->part_count; i++) {
        relabel(file->parts[i].slot, name.user, name.field);
    }
    size_t readable = nd_cpm_readable_records(&directory->layout, file);
    if (readable < file->records) {
        nd_cpm_cut(&directory->layout, file, readable);
    }
    nd_cpm_directory_store(directory);
    return true;
}

bool nd_cpm_set_attributes(nd_volume *volume, const nd_entry *entry, unsigned attributes,
                           nd_error *error)
{
    const nd_cpm_file *file = nd_cpm_file_of(volume, entry, error);
    if (file == NULL) {
        return false;
    }
    for (size_t i = 0; i < file->part_count; i++) {
        nd_cpm_slot_set_attributes(file->parts[i].slot, attributes);
    }
    nd_cpm_directory_amend(volume->state);
    return true;
}
