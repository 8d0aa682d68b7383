libprogram_a_SOURCES += \
	export/journey_rows.h \
	export/links_csv.c export/links_csv.h \
	export/ogr_layer.c export/ogr_layer.h \
	export/result_files.c export/result_files.h \
	export/rows.h \
	export/run_csv.c export/run_csv.h \
	export/schema.c export/schema.h \
	export/lines/densify_and_split.c export/lines/densify_and_split.h \
	export/lines/polyline.c export/lines/polyline.h \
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
	export/plot/panel.c export/plot/parts.h \
	export/plot/plot.h \
	export/read/result_reader.c export/read/result_reader.h \
	export/read/vector_lines.c export/read/vector_lines.h \
	export/style/journey_style.c \
	export/style/qgis_style.c export/style/qgis_style.h \
	export/style/style_table.c export/style/style_table.h \
	export/style/symbology.c export/style/symbology.h \
	export/write/gpkg_geometry.c export/write/gpkg_geometry.h \
	export/write/gpkg_rows.h \
	export/write/journey_layers.c export/write/journey_layers.h \
	export/write/result_target.c export/write/result_target.h \
	export/write/result_writer.c export/write/result_writer.h \
	export/write/row_batch.h \
	export/write/sqlite_file.c export/write/sqlite_file.h
if HAVE_SQLITE
libprogram_a_SOURCES += export/write/gpkg_rows.c export/write/gpkg_rtree.c export/write/gpkg_rtree.h
endif
