qgis_plugin_files = \
	src/qgis/driftcover_qgis/__init__.py \
	src/qgis/driftcover_qgis/algorithms.py \
	src/qgis/driftcover_qgis/group.py \
	src/qgis/driftcover_qgis/handover.py \
	src/qgis/driftcover_qgis/provider.py
EXTRA_DIST += $(qgis_plugin_files) src/qgis/driftcover_qgis/metadata.txt.in
CLEANFILES += driftcover-qgis.zip

# The plugin runs the program as the Python package does, with a copy of the same file.
.PHONY: qgis-plugin
qgis-plugin:
	$(AM_V_GEN)set -e; stage=$$(mktemp -d); trap 'rm -rf "$$stage"' EXIT; \
	folder=$$stage/driftcover_qgis; mkdir "$$folder"; \
	for file in $(qgis_plugin_files) src/python/driftcover/program.py; do \
	    cat "$(srcdir)/$$file" > "$$folder/$${file##*/}"; \
	done; \
	sed 's/[@]VERSION@/$(VERSION)/' "$(srcdir)/src/qgis/driftcover_qgis/metadata.txt.in" \
	    > "$$folder/metadata.txt"; \
	$(PYTHON) -m zipfile -c driftcover-qgis.zip "$$folder"
