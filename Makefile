BUILD    ?= build
CFLAGS   ?= -O2 -g
PACKAGES := libpcap igraph inih jansson zlib expat geos gsl sqlite3

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
            -Wmissing-prototypes -Wcast-qual -Wwrite-strings -Wformat=2 -Wundef -Wvla
# Fused multiply-add would make results depend on the compiler and the processor.
LANGUAGE := -std=c11 -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE -ffp-contract=off -I. -Iinclude \
            $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(PACKAGES)))
LIBS     := -Wl,--as-needed $(shell pkg-config --libs $(PACKAGES)) -lm

sources_in       = $(sort $(shell find $(1) -name '*.c' 2>/dev/null))
objects_of       = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
LIBRARY_SOURCES := $(call sources_in,src mac net routing cache scenarios)
TEST_SOURCES    := $(filter %_test.c,$(call sources_in,tests))
SUPPORT_SOURCES := $(filter-out %_test.c,$(call sources_in,tests))
# `make test ONLY=mac/` runs the test files whose path contains that text.
TESTS := $(foreach t,$(TEST_SOURCES:%.c=$(BUILD)/%),$(if $(findstring $(ONLY),$(t))$(if $(ONLY),,all),$(t)))

.PHONY: all test sanitize clean
.SECONDARY:
all: $(BUILD)/libhopcache.a

$(BUILD)/obj/tests/%.o: WARNINGS := -Wall -Wextra
$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	@$(CC) $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/libhopcache.a: $(call objects_of,$(LIBRARY_SOURCES))
$(BUILD)/libsupport.a: $(call objects_of,$(SUPPORT_SOURCES))
$(BUILD)/%.a:
	@rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(BUILD)/libsupport.a $(BUILD)/libhopcache.a
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) $(shell pkg-config --libs check) -o $@

test: $(TESTS)
	@status=0; for test in $^; do $$test || status=1; done; exit $$status

sanitize:
	@$(MAKE) --no-print-directory test BUILD=$(BUILD)/sanitize \
	    CFLAGS='-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all'

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
