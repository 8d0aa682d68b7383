program_tests += \
	tests/cli/test_compatibility.c \
	tests/cli/test_connect.c \
	tests/cli/test_cover.c \
	tests/cli/test_curves.c \
	tests/cli/test_faults.c \
	tests/cli/test_help.c \
	tests/cli/test_inputs.c \
	tests/cli/test_journeys.c \
	tests/cli/test_known_centers.c \
	tests/cli/test_label.c \
	tests/cli/test_manners.c \
	tests/cli/test_outputs.c \
	tests/cli/test_pathways.c \
	tests/cli/test_printing.c \
	tests/cli/test_samples.c \
	tests/cli/test_usage.c \
	tests/cli/test_verify.c
test_helpers += \
	tests/cli/fleet.c tests/cli/fleet.h \
	tests/cli/layers.c tests/cli/layers.h \
	tests/cli/netcdf_file.c tests/cli/netcdf_file.h \
	tests/cli/promise.c tests/cli/promise.h \
	tests/cli/reported.c tests/cli/reported.h \
	tests/cli/shell.c tests/cli/shell.h
