libprogram_a_SOURCES += \
	export/csv.c export/csv.h \
	export/lines.c export/lines.h \
	export/rows.h \
	export/schema.c export/schema.h \
	export/storage.c export/storage.h \
	export/plot/bands.c \
	export/plot/canvas.c export/plot/canvas.h \
	export/plot/canvas_png.c \
	export/plot/canvas_svg.c \
	export/plot/flows.c \
	export/plot/frame.c export/plot/frame.h \
	export/plot/journeys.c \
	export/plot/legend.c \
	export/plot/links.c \
	export/plot/map.c \
	export/plot/panel.c \
	export/plot/parts.h \
	export/plot/plot.h \
	export/read/result_reader.c export/read/result_reader.h \
	export/read/vector_lines.c export/read/vector_lines.h \
	export/style/journey_style.c \
	export/style/qgis_style.c export/style/qgis_style.h \
	export/style/symbology.c export/style/symbology.h \
	export/write/layer_rows.c \
	export/write/parts.h \
	export/write/result_target.c \
	export/write/result_writer.c export/write/result_writer.h
if HAVE_SQLITE
libprogram_a_SOURCES += export/write/gpkg_rows.c
endif
