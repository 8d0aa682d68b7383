libprogram_a_SOURCES += \
	src/flow/candidates.c \
	src/flow/compare.c src/flow/compare.h \
	src/flow/currents.c src/flow/currents.h \
	src/flow/evidence.c src/flow/evidence.h \
	src/flow/field.c src/flow/field.h \
	src/flow/lines.c src/flow/lines.h \
	src/flow/map.c src/flow/map.h \
	src/flow/measure.c src/flow/measure.h \
	src/flow/pathways.c src/flow/pathways.h \
	src/flow/statistics.c src/flow/statistics.h \
	src/flow/steps.c src/flow/steps.h \
	src/flow/streamlines.c src/flow/streamlines.h \
	src/flow/trace.c src/flow/trace.h \
	src/flow/vector.h
