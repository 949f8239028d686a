/* What one file is. `ls -l` asks too, and must not bring SHA-1 and its library with it. */
#include "ops/catalog.h"

#include "content/content.h"

nd_file_facts nd_catalog_read_file(const nd_volume *volume, const nd_entry *entry, nd_buffer *bytes)
{
    nd_error ignored;
    nd_file_facts facts = {0};
    bytes->size = 0;
    facts.is_whole =
        !entry->is_folder && volume->type.filesystem->read(volume, entry, bytes, &ignored);
    if (facts.is_whole || bytes->size > 0) {
        nd_content file = nd_content_of_entry(volume, entry, nd_buffer_span(bytes));
        facts.content = nd_content_detect(&file);
    }
    return facts;
}

const nd_content_kind *nd_catalog_content(const nd_volume *volume, const nd_entry *entry)
{
    if (entry->is_deleted) {
        return NULL;
    }
    nd_buffer bytes = {0};
    const nd_content_kind *content = nd_catalog_read_file(volume, entry, &bytes).content;
    nd_buffer_free(&bytes);
    return content;
}
