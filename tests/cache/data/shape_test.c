/* Shapes, and the descriptors that carry them. */
#include "cache/data/descriptors.h"
#include "cache/data/geos.h"
#include "tests/support/test.h"

static const Area plane = {.width_m = 1000, .height_m = 1000};
static const Area torus = {.width_m = 1000, .height_m = 1000, .wraps = true};
/* With sides of 30, 40 and 50 m, its incircle has a radius of 10 m. */
static const Point triangle[] = {{100, 100}, {130, 100}, {100, 140}};

static Shape polygon(const Point *vertices, size_t count)
{
    return shape_polygon(&plane, vertices, count, test_memory());
}

static void assert_near(Point point, Point expected, double tolerance_m)
{
    ck_assert_msg(point_distance(point, expected) <= tolerance_m, "(%g, %g) is not (%g, %g)",
                  point.x, point.y, expected.x, expected.y);
}

static Descriptors descriptors_make(void)
{
    return (Descriptors){.memory = test_memory(), .area = &plane};
}

static const Descriptor *describe(Descriptors *descriptors, Shape shape, const char *validity)
{
    uint8_t bytes[256];
    Writer out = writer_make(bytes, sizeof bytes);
    shape_write(&shape, &plane, &out);
    write_bytes(&out, validity, strlen(validity));
    return descriptor_decode(descriptors, bytes, out.length);
}

TEST(a_polygon_has_its_area_centroid_and_reach_in_either_direction)
{
    const Point clockwise[] = {triangle[2], triangle[1], triangle[0]};
    const Shape shapes[] = {polygon(triangle, 3), polygon(clockwise, 3)};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        ck_assert_double_eq_tol(shapes[i].area_m2, 600, 1e-9);
        assert_near(shapes[i].centre, (Point){110, 100 + 40.0 / 3}, 1e-9);
        ck_assert_double_eq_tol(shapes[i].radius_m, hypot(10, 80.0 / 3), 1e-9);
    }
}

TEST_ROUNDS(a_star_contains_the_points_that_geos_finds_within_the_tolerance, 10)
{
    Random random = random_stream(1, (uint32_t)round, "test");
    Point vertices[12];
    for (size_t i = 0; i < COUNT_OF(vertices); i++) {
        const double radius_m = random_between(&random, 0.02, 0.2);
        const double angle = (double)i * M_PI / 6;
        vertices[i] = (Point){5 + radius_m * cos(angle), 5 + radius_m * sin(angle)};
    }
    const Shape star = polygon(vertices, COUNT_OF(vertices));
    Geos *geos = geos_create(test_memory());
    const GEOSGeometry *reference = geos_polygon(geos, star.vertices, star.vertex_count);
    for (int i = 0; i < 1000; i++) {
        Point point;
        point.x = random_between(&random, 4.8, 5.2);
        point.y = random_between(&random, 4.8, 5.2);
        double gap_m = NAN;
        GEOSDistance_r(
            geos->handle, reference,
            geos_hold(geos, GEOSGeom_createPointFromXY_r(geos->handle, point.x, point.y)), &gap_m);
        assert_in_loop(shape_contains(&star, &plane, point) == (gap_m <= SHAPE_TOLERANCE_M));
    }
}

TEST(a_shape_reaches_across_an_edge_only_if_the_area_wraps)
{
    const Shape circle = shape_circle(&plane, (Point){990, 500}, 30);
    ck_assert(shape_contains(&circle, &torus, (Point){19, 500}));
    ck_assert(!shape_contains(&circle, &torus, (Point){21, 500}));
    ck_assert(!shape_contains(&circle, &plane, (Point){19, 500}));
}

TEST(the_reference_point_is_the_nearest_vertex_or_the_nearest_of_the_rim)
{
    const Shape shape = polygon(triangle, 3);
    assert_near(shape_way_to_reference(&shape, &plane, (Point){101, 130}), (Point){-1, 10}, 1e-9);
    assert_near(shape_way_to_reference(&shape, &plane, (Point){990, 100}), (Point){-860, 0}, 1e-9);
    assert_near(shape_way_to_reference(&shape, &torus, (Point){990, 100}), (Point){110, 0}, 1e-9);

    const Shape circle = shape_circle(&plane, (Point){500, 500}, 50);
    assert_near(shape_way_to_reference(&circle, &plane, (Point){440, 420}), (Point){30, 40}, 1e-9);
    assert_near(shape_way_to_reference(&circle, &plane, (Point){500, 510}), (Point){0, 40}, 1e-9);
    ck_assert_double_eq(point_length(shape_way_to_reference(&circle, &plane, circle.centre)), 50);
}

TEST(the_wire_has_millimetres_from_the_areas_origin)
{
    const Area moved = {.origin = {5000, -7000}, .width_m = 1000, .height_m = 1000};
    const Shape circle = shape_circle(&moved, (Point){5001.0004, -7000.002}, 0.256);
    const uint8_t expected[] = {1, 0, 0, 0x03, 0xe8, 0xff, 0xff, 0xff, 0xfe, 0, 0, 1, 0};
    uint8_t bytes[32];
    Writer out = writer_make(bytes, sizeof bytes);
    shape_write(&circle, &moved, &out);
    ck_assert_uint_eq(out.length, sizeof expected);
    ck_assert_mem_eq(bytes, expected, sizeof expected);

    Reader in = reader_make(expected, sizeof expected);
    Shape read;
    ck_assert(shape_read(&read, &moved, &in, test_memory()));
    assert_near(read.centre, circle.centre, 0);
    ck_assert_double_eq(read.radius_m, 0.256);
}

TEST(equal_bytes_give_the_same_descriptor)
{
    Descriptors descriptors = descriptors_make();
    const Descriptor *first = describe(&descriptors, polygon(triangle, 3), "bits");
    ck_assert_uint_eq(first->length, 3 + 3 * 8 + 4);
    ck_assert_mem_eq(first->shape.vertices, triangle, sizeof triangle);
    ck_assert_uint_eq(first->validity_length, 4);
    ck_assert_mem_eq(first->validity, "bits", 4);
    ck_assert_ptr_eq(describe(&descriptors, polygon(triangle, 3), "bits"), first);
    ck_assert_ptr_ne(describe(&descriptors, polygon(triangle, 3), "bite"), first);
}

TEST(a_cut_or_unknown_shape_is_refused)
{
    Descriptors descriptors = descriptors_make();
    const Descriptor *whole[] = {describe(&descriptors, polygon(triangle, 3), ""),
                                 describe(&descriptors, shape_circle(&plane, triangle[0], 5), "")};
    for (size_t i = 0; i < COUNT_OF(whole); i++) {
        for (size_t length = 1; length < whole[i]->length; length++) {
            ck_assert_ptr_null(descriptor_decode(&descriptors, whole[i]->bytes, length));
        }
    }
    const uint8_t two_vertices[3 + 2 * 8] = {SHAPE_POLYGON, 0, 2};
    ck_assert_ptr_null(descriptor_decode(&descriptors, two_vertices, sizeof two_vertices));
    ck_assert_ptr_null(descriptor_decode(&descriptors, (uint8_t[]){3}, 1));
}

TEST(the_circle_of_a_triangle_is_its_incircle_and_keeps_the_validity_information)
{
    Descriptors descriptors = descriptors_make();
    const Descriptor *circle =
        descriptor_inscribed(&descriptors, describe(&descriptors, polygon(triangle, 3), "bits"));
    ck_assert_int_eq(circle->shape.kind, SHAPE_CIRCLE);
    assert_near(circle->shape.centre, (Point){110, 110}, 0.1);
    ck_assert_double_eq_tol(circle->shape.radius_m, 10, 0.03);
    ck_assert_uint_eq(circle->length, 13 + 4);
    ck_assert_mem_eq(circle->validity, "bits", 4);
    ck_assert_ptr_eq(descriptor_inscribed(&descriptors, circle), circle);
    ck_assert_ptr_eq(descriptor_inscribed(&descriptors, &descriptor_empty), &descriptor_empty);
}

TEST(the_circle_of_a_sliver_is_found_promptly)
{
    const double widths_m[] = {0, 0.001, 1};
    Descriptors descriptors = descriptors_make();
    for (size_t i = 0; i < COUNT_OF(widths_m); i++) {
        const Point sliver[] = {{0, 0}, {1e6, 0}, {1e6, widths_m[i]}, {0, widths_m[i]}};
        const Descriptor *circle =
            descriptor_inscribed(&descriptors, describe(&descriptors, polygon(sliver, 4), ""));
        ck_assert_double_le(circle->shape.radius_m, widths_m[i] / 2 + 0.0005);
    }
}
