/* A study's result folder. study.sqlite in it holds the latest plan, and every run under its
 * variant's fingerprint and its seed. */
#ifndef TOOLS_STUDY_STUDY_FOLDER_H
#define TOOLS_STUDY_STUDY_FOLDER_H

#include "tools/study/study.h"

/* Whether `hopcache compare` has written to this folder. */
bool study_folder_exists(const char *path, Memory *memory);
/* The study that last ran there, as far as it got. It lives in `memory`. NULL on error. */
Study *study_folder_read(const char *path, Memory *memory, Error *error);

typedef struct StudyFolder StudyFolder;

/* Makes or reopens the folder, locks it until the study's memory goes, and gives the study the runs
 * that are stored already. Runs from another build, scenario or input file are an error, unless
 * `may_discard`. NULL on error. */
StudyFolder *study_folder_open(const char *path, Study *study, bool may_discard, Error *error);
/* Stores a finished or failed run for good. */
bool study_folder_commit(StudyFolder *folder, const Variant *variant, size_t seed_index,
                         Error *error);
/* Writes the CSV and JSON files. */
bool study_folder_export(const StudyFolder *folder, Error *error);

#endif
