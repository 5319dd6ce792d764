/* Queues, pools and text. */
#include "base/pool.h"
#include "base/queue.h"
#include "base/random.h"
#include "base/text.h"

#include "support/testing.h"

TEST(a_queue_keeps_order_and_count_through_many_wraps) {
    enum { CAPACITY = 5 };
    Pool pool = {0};
    Queue queue;
    queue_init(&queue, &pool, CAPACITY, sizeof(int));
    Random random = {1};
    int pushed = 0, popped = 0;
    for (int step = 0; step < 2000; step++) {
        int value = -1;
        if (random_below(&random, 2)) {
            const bool fits = pushed - popped < CAPACITY;
            assert_int_equal(queue_push(&queue, &pushed), fits);
            pushed += fits;
        } else if (queue_pop(&queue, &value)) {
            assert_int_equal(value, popped++);
        }
        assert_int_equal(queue_count(&queue), pushed - popped);
    }
    assert_at_least(popped, 500);
    pool_release(&pool);
}

TEST(a_pool_gives_aligned_zeros_and_remembers_a_failure) {
    Pool pool = {0};
    float **rows = pool_take_rows(&pool, 3, 7);
    for (size_t row = 0; row < 3; row++) {
        assert_int_equal((uintptr_t)rows[row] % POOL_ALIGNMENT, 0);
        assert_true(rows[row][6] == 0);
    }
    assert_false(pool.failed);
    assert_null(pool_take(&pool, SIZE_MAX / 2, 4));
    assert_true(pool.failed);
    pool_release(&pool);
}

TEST(printable_text_has_no_controls_and_is_cut_between_characters) {
    char text[32];
    text_copy_printable(text, sizeof text, "a\033[2J\n\xff\xc3\xbc");
    assert_string_equal(text, "a [2J ?\xc3\xbc");
    text_copy_printable(text, 4, "ab\xe2\x82\xac");
    assert_string_equal(text, "ab");
}

TEST(a_swap_of_two_letters_is_one_edit) {
    assert_int_equal(text_edit_distance("spacing", "sapcing"), 1);
    assert_int_equal(text_edit_distance("Kitten", "sitting"), 3);
    assert_string_equal(text_nearest("widht", (const char *const[]){"depth", "width", NULL}),
                        "width");
}

TEST(a_duration_shows_hours_only_when_it_has_them) {
    char text[32];
    assert_string_equal(text_duration(text, sizeof text, 65), "1:05");
    assert_string_equal(text_duration(text, sizeof text, 3725), "1:02:05");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_queue_keeps_order_and_count_through_many_wraps),
        cmocka_unit_test(a_pool_gives_aligned_zeros_and_remembers_a_failure),
        cmocka_unit_test(printable_text_has_no_controls_and_is_cut_between_characters),
        cmocka_unit_test(a_swap_of_two_letters_is_one_edit),
        cmocka_unit_test(a_duration_shows_hours_only_when_it_has_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
