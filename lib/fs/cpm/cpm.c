/* The CP/M file system's record, and a volume as a whole. */
#include "fs/cpm/cpm.h"

#include "base/text.h"

_Static_assert(sizeof(nd_cpm_definition) <= ND_WORKED_OUT_SIZE, "a type must hold a definition");

nd_type nd_cpm_type_of(const nd_cpm_definition *definition, const nd_geometry *geometry)
{
    nd_type type = {
        .filesystem = &nd_cpm_filesystem,
        .aliases = definition->aliases,
        .description = definition->description,
        .geometry = *geometry,
    };
    memcpy(type.name, definition->name, sizeof type.name);
    memcpy(type.worked_out, definition, sizeof *definition);
    return type;
}

nd_cpm_definition nd_cpm_definition_of(const nd_type *type)
{
    nd_cpm_definition definition;
    memcpy(&definition, type->worked_out, sizeof definition);
    return definition;
}

static void visit_definition(const nd_cpm_definition *definition, nd_type_visitor *visit,
                             void *context)
{
    nd_type type = nd_cpm_type_of(definition, &definition->geometry);
    visit(&type, context);
}

static void list_types(const nd_hints *hints, nd_type_visitor *visit, void *context)
{
    for (size_t i = 0; nd_cpm_own_definition_at(hints, i) != NULL; i++) {
        visit_definition(nd_cpm_own_definition_at(hints, i), visit, context);
    }
    for (size_t i = 0; nd_cpm_system_definition_at(hints, i) != NULL; i++) {
        visit_definition(nd_cpm_system_definition_at(hints, i), visit, context);
    }
}

/* Spares reading the system's definitions. */
static bool parse_type(const nd_hints *hints, const char *name, nd_type *type)
{
    for (size_t i = 0; nd_cpm_own_definition_at(hints, i) != NULL; i++) {
        const nd_cpm_definition *definition = nd_cpm_own_definition_at(hints, i);
        if (nd_text_is(nd_span_of_text(name), definition->name) ||
            nd_text_has_word(definition->aliases, name)) {
            *type = nd_cpm_type_of(definition, &definition->geometry);
            return true;
        }
    }
    /* This one has no figures until it meets a disk. */
    *type = nd_cpm_type_of(&(nd_cpm_definition){.name = ND_CPM_GUESS}, &(nd_geometry){0});
    return strcmp(name, ND_CPM_GUESS) == 0;
}

static bool mount(nd_volume *volume, nd_error *error)
{
    nd_cpm_definition definition = nd_cpm_definition_of(&volume->type);
    if (definition.sector_size == 0) {
        return ND_FAIL(error, ND_INVALID, "a new disk has no content to guess a layout from");
    }
    if (definition.machine == ND_CPM_KONTIKI) {
        volume->charset = ND_CHARSET_NORWEGIAN;
    }
    nd_cpm_layout layout = nd_cpm_layout_of(&definition, volume->view);
    nd_cpm_directory *directory = volume->state = nd_cpm_directory_load(&layout, error);
    if (directory == NULL) {
        return false;
    }
    /* A mark would turn a doubt about the files into a certainty. */
    directory->may_mark = (volume->type.certainty == ND_CERTAIN || directory->file_count == 0) &&
                          strcmp(definition.name, ND_CPM_GUESS) != 0;
    return true;
}

/* A blank disk is an empty CP/M disk already. */
static bool format(nd_volume *volume, nd_error *error)
{
    if (!mount(volume, error)) {
        return false;
    }
    nd_cpm_mark(volume->state);
    nd_cpm_directory_store(volume->state);
    nd_cpm_directory_free(volume->state);
    return true;
}

static void unmount(nd_volume *volume)
{
    nd_cpm_directory_free(volume->state);
}

static const char *system_name(const nd_cpm_directory *directory)
{
    const nd_cpm_definition *definition = directory->layout.definition;
    if (definition->machine == ND_CPM_KONTIKI) {
        return "KP/M";
    }
    if (nd_cpm_find_slot(directory, ND_CPM_SLOT_CDOS_LABEL) != NULL) {
        return "CDOS";
    }
    if (definition->dialect == ND_CPM_3 || nd_cpm_find_slot(directory, ND_CPM_SLOT_LABEL) != NULL) {
        return "CP/M 3";
    }
    return definition->dialect == ND_CPM_ISX ? "ISX" : "CP/M 2.2";
}

static void describe(const nd_volume *volume, nd_volume_info *info)
{
    const nd_cpm_directory *directory = nd_cpm_directory_of(volume);
    const nd_cpm_layout *layout = &directory->layout;
    size_t block_size = layout->definition->block_size;
    *info = (nd_volume_info){
        .system = system_name(directory),
        .total_bytes = (layout->usable_end - layout->first_usable) * block_size,
        .free_bytes = nd_cpm_count_free_blocks(directory) * block_size,
        .unit_bytes = block_size,
        .looks_bootable = nd_cpm_looks_bootable(layout),
    };
    nd_cpm_describe_label(directory, info);
}

const nd_filesystem nd_cpm_filesystem = {
    .name = "cpm",
    .title = "CP/M",
    .charset = ND_CHARSET_ASCII,
    .attributes = ND_WRITE_PROTECTED | ND_HIDDEN | ND_ARCHIVED,
    .has_users = true,
    .program_extension = "COM",
    .blank_byte = ND_CPM_BLANK,
    .list_types = list_types,
    .parse_type = parse_type,
    .probe = nd_cpm_probe,
    .guess = nd_cpm_guess,
    .format = format,
    .mount = mount,
    .unmount = unmount,
    .describe = describe,
    .list = nd_cpm_list,
    .list_deleted = nd_cpm_list_deleted,
    .read = nd_cpm_read,
    .map = nd_cpm_map,
    .check = nd_cpm_check,
    .repair = nd_cpm_repair,
    .check_writable = nd_cpm_check_writable,
    .create = nd_cpm_create,
    .remove = nd_cpm_remove,
    .rename = nd_cpm_rename,
    .undelete = nd_cpm_undelete,
    .set_attributes = nd_cpm_set_attributes,
    .set_label = nd_cpm_set_label,
    .copy_system = nd_cpm_copy_system,
    .get_autostart = nd_cpm_get_autostart,
    .set_autostart = nd_cpm_set_autostart,
    .decode_text = nd_cpm_decode_text,
    .encode_text = nd_cpm_encode_text,
    .encode_program = nd_cpm_encode_program,
};
