#include "cache/schemes/spatial/sorted_items.h"
#include "tests/support/test.h"

static const uint32_t counts[] = {1, 2, SORTED_SPAN - 1, SORTED_SPAN, SORTED_SPAN + 1, 1000};

/* The items are the odd numbers, given in falling order. */
TEST_ROUNDS(each_item_is_found_at_its_rank_and_no_other_is_found, COUNT_OF(counts))
{
    const uint32_t count = counts[round];
    ItemId *items = NEW_ARRAY(test_memory(), ItemId, count);
    for (uint32_t i = 0; i < count; i++) {
        items[i] = 2 * (count - i) - 1;
    }
    const SortedItems sorted = sorted_items_make(items, count, test_memory());
    for (ItemId item = 0; item <= 2 * count; item++) {
        const uint32_t place = sorted_items_place(&sorted, sorted_items_span(&sorted, item), item);
        assert_in_loop(place < count);
        assert_in_loop((sorted.at[place] == item) == (item % 2 == 1));
        assert_in_loop(item % 2 == 0 || place == item / 2);
    }
}
