noinst_LTLIBRARIES += libexport.la
libexport_la_SOURCES = \
	export/drawing.c export/drawing.h \
	export/gdal_scope.c export/gdal_scope.h \
	export/given_centers.c export/given_centers.h \
	export/line_layers.c export/line_layers.h \
	export/plot.h \
	export/plot/bands.c \
	export/plot/canvas.c export/plot/canvas.h \
	export/plot/canvas_png.c \
	export/plot/canvas_svg.c \
	export/plot/density.c export/plot/density.h \
	export/plot/frame.c export/plot/frame.h \
	export/plot/graticule.c export/plot/graticule.h \
	export/plot/legend.c export/plot/legend.h \
	export/plot/map.c \
	export/polyline.c export/polyline.h \
	export/qgis_style.c export/qgis_style.h \
	export/result_files.c export/result_files.h \
	export/result_reader.c export/result_reader.h \
	export/result_target.c export/result_target.h \
	export/result_writer.c export/result_writer.h \
	export/rows.h \
	export/run_csv.c export/run_csv.h \
	export/schema.c export/schema.h \
	export/spatial_index.c export/spatial_index.h \
	export/stretch_batch.c export/stretch_batch.h \
	export/style_table.c export/style_table.h \
	export/symbology.c export/symbology.h \
	export/table.c export/table.h \
	export/text_buffer.c export/text_buffer.h
