noinst_LTLIBRARIES += libexport.la
libexport_la_SOURCES = \
	export/drawing.c export/drawing.h \
	export/gdal_scope.c export/gdal_scope.h \
	export/given_centers.c export/given_centers.h \
	export/line_layers.c export/line_layers.h \
	export/plot.h \
	export/polyline.c export/polyline.h \
	export/qgis_style.c export/qgis_style.h \
	export/result_files.c export/result_files.h \
	export/result_reader.c export/result_reader.h \
	export/result_target.c export/result_target.h \
	export/result_writer.c export/result_writer.h \
	export/rows.h \
	export/run_csv.c export/run_csv.h \
	export/schema.c export/schema.h \
	export/stretch_batch.c export/stretch_batch.h \
	export/style_table.c export/style_table.h \
	export/symbology.c export/symbology.h \
	export/table.c export/table.h \
	export/text_buffer.c export/text_buffer.h
