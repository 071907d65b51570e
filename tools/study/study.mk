# What `compare` and `reproduce` need from the build.

SIMULATOR_FILES := $(LIBRARY_SOURCES) $(call files_in,$(LAYERS) include,*.h)

# A stored run is used again only by a simulator built from the same code in the same way.
$(BUILD)/generated/build_fingerprint.c: $(SIMULATOR_FILES) $(BUILD)/flags $(BUILD)/sources
	@mkdir -p $(@D)
	@sum=$$({ $(CC) --version; cat $(BUILD)/flags $(SIMULATOR_FILES); } | sha256sum) && \
	    printf '#include "tools/study/fingerprint.h"\nconst char build_fingerprint[] = "%.16s";\n' \
	    "$$sum" >$@

$(BUILD)/libtools.a: $(call objects_of,generated/build_fingerprint.c)
