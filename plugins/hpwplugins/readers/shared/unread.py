"""Recognises formats that no reader supports, so that the error can name the format and a way to convert it."""

import re
from typing import NamedTuple

from hpwcore import Dataset, InputError, Match, Reader, ReadOptions, Source
from hpwplugins.readers.shared.archives import member_names
from hpwplugins.readers.shared.xml_documents import root_name


class _Format(NamedTuple):
    name: str
    remedy: str
    start: bytes = b""
    """A pattern for the first bytes."""
    extensions: str = ""
    """Extensions that identify the format only in a binary file, since text could still be a table."""
    text_extension: str | None = None
    """An extension that identifies the format in any file."""


def _with_pandas(call: str) -> str:
    return f"Convert it in Python with pandas.{call}.to_csv('out.csv')"


_GDAL = "Convert it with GDAL: ogr2ogr out.gpkg FILE"
_OFFICE = "Open it in a spreadsheet program, and save it as .xlsx or CSV."
_MESH = "Convert it to PLY or OBJ, with MeshLab or with: meshio convert FILE out.ply"
_CLOUD = "Convert it to LAS or PLY, with CloudCompare or with: pdal translate FILE out.las"
_IGRAPH = "Convert it in Python with igraph.read(FILE).write_graphml('out.graphml')"
_ARRAY = "Load the array with {}, and save it with numpy.save."
_COPY = "Copy the table into a spreadsheet, and save it as CSV."
_PYSAL = "Convert it in Python with libpysal.io.open(FILE).read().to_adjlist().to_csv('out.csv', index=False)"
_GEODA_HEADER = rb"\s*0 +\d+ +(?:\"[^\"\n]*\"|\S+) +[^\s\d.+-]\S* *\r?\n *"  # 0, the count, the map and its id column
_NO_TABLE = "Give a file of coordinates, distances or edges."

_FORMATS = (
    _Format("a network that hpw has built", "Give it to hpw route or hpw verify, or to hpwcore.load.", b"", ".hpw"),
    _Format("a Git LFS pointer", "Fetch the data itself with: git lfs pull", rb"\s*version https:"),
    _Format("a PDF document", _COPY, rb"\s*%(?:PDF|pdf)-"),
    _Format("an RTF document", _COPY, rb"\{\\rtf"),
    _Format("a MATLAB file", _ARRAY.format("scipy.io.loadmat"), rb"MATLAB \d\.\d MAT-file", ".mat"),
    _Format("a NetCDF file", _ARRAY.format("xarray.open_dataset"), rb"CDF[\x01\x02\x05]", ".nc .nc4"),
    _Format("an HDF5 file", _ARRAY.format("h5py"), rb"\x89HDF\r\n", ".h5 .hdf5 .h5ad"),
    _Format("a FITS file", _ARRAY.format("astropy.io.fits"), rb"SIMPLE  = {20}T"),
    _Format("a PyTorch or safetensors file", _ARRAY.format("torch"), b"", ".pt .pth .safetensors"),
    _Format("a file of vectors for search benchmarks", _ARRAY.format("numpy.fromfile"), b"", ".fvecs .ivecs .bvecs"),
    _Format(
        "a Python pickle",
        "Loading one can run code. If you trust it, load it yourself, and pass the data to hpwcore.build.",
        rb"\x80[\x02-\x05][\x95}\](c]",
        ".pkl .pickle .gpickle .joblib",
    ),
    _Format("an R data file", "Load it in R, and save it with write.csv.", rb"RD[XA][23]\n|X\n\0\0\0", ".rds .rdata"),
    _Format("a Stata file", _with_pandas("read_stata(FILE)"), rb"<stata_dta>", ".dta"),
    _Format("an SPSS file", _with_pandas("read_spss(FILE)"), rb"\$FL[23]@", ".sav .zsav"),
    _Format("a SAS file", _with_pandas("read_sas(FILE)"), rb"HEADER RECORD\*{7}LIB", ".sas7bdat .xpt"),
    _Format(
        "an Arrow or Feather file",
        "Convert it in Python with pyarrow.parquet.write_table(pyarrow.feather.read_table(FILE), 'out.parquet')",
        rb"ARROW1\0\0|FEA1\0",
        ".arrow .arrows .feather",
    ),
    _Format("an ORC file", _with_pandas("read_orc(FILE)"), rb"ORC[\0-\x08\x11]", ".orc"),
    _Format("an Avro file", "Convert it in Python with polars.read_avro(FILE).write_csv('out.csv')", rb"Obj\x01"),
    _Format("an ARFF file", _ARRAY.format("scipy.io.arff.loadarff"), rb"(?i)(?:\s++|%.*+)*+@relation\s"),
    _Format("an SQLite database", "Export a table with: sqlite3 -csv -header FILE 'select ...'", rb"SQLite format 3\0"),
    _Format("a DuckDB database", "Export a table with: COPY name TO 'out.parquet'", rb"(?s).{8}DUCK[\0-\x7f]\0\0\0"),
    _Format("an Access database", "Export a table as CSV.", rb"\0\x01\0\0Standard (?:Jet|ACE) DB"),
    _Format("a dBase table", "Give the Shapefile's .shp, or convert it with: ogr2ogr out.csv FILE", b"", ".dbf"),
    _Format("OpenStreetMap data", "Convert it with GDAL: ogr2ogr out.gpkg FILE points", rb"(?s).{6}OSMHeader", ".pbf"),
    _Format("a FlatGeobuf file", _GDAL, rb"fgb\x03fgb"),
    _Format("a MapInfo file", _GDAL, rb"(?i)\s*!table\s+!version|version\s+\d+\s+charset\s"),
    _Format("a DXF drawing", _GDAL, rb"\s*(?:999\s+\S.*\s+)?0\s+SECTION\s|AutoCAD Binary DXF"),
    _Format("a DWG drawing", "Save it as DXF, and convert that with: ogr2ogr out.gpkg FILE", rb"AC10\d\d\0"),
    _Format("part of a file geodatabase", "Convert its folder with: ogr2ogr out.gpkg DIR.gdb", b"", ".gdbtable"),
    _Format("a Garmin FIT file", "Convert it to GPX with GPSBabel.", rb"(?s)[\x0c\x0e].{7}\.FIT"),
    _Format("an NMEA log", "Convert it to GPX with GPSBabel.", rb"\s*\$G[PNL][A-Z]{3},"),
    _Format("a TIFF or GeoTIFF raster", "List its cells with: gdal_translate FILE out.xyz", rb"II[*+]\0|MM\0[*+]"),
    _Format("an Esri ASCII raster", "List its cells with: gdal_translate FILE out.xyz", rb"(?i)ncols\s+\d+\s+nrows"),
    _Format("a picture", _NO_TABLE, rb"\x89PNG|\xff\xd8\xff|GIF8[79]a"),
    _Format("an E57 scan", _CLOUD, rb"ASTM-E57"),
    _Format("an STL mesh", _MESH, rb"\s*solid\b.*\s+facet\s+normal", ".stl"),
    _Format("a glTF, FBX or 3MF model", "Convert it to PLY or OBJ with Blender.", rb"glTF\x02|Kaydara FBX", ".3mf"),
    _Format("a VTK file", _MESH, rb"# vtk DataFile"),
    _Format("a Gmsh mesh", _MESH, rb"\$MeshFormat"),
    _Format(
        "a PDB or mmCIF structure",
        "Convert it with Open Babel: obabel FILE -O out.xyz",
        rb"HEADER {4}\S|(?:ATOM  |HETATM) {3,4}\d+ .{18}[ \d-]{4}\.\d{3}[ \d-]{4}\.|data_\w+\s+(?:#\s+)?_\w+\.",
    ),
    _Format("a Pajek network", _IGRAPH, rb"(?i)(?:\s++|%.*+)*+\*(?:vertices\s+\d|network\s)"),
    _Format(
        "a Graphviz DOT graph",
        "Convert it with Graphviz: gv2gml FILE -o out.gml",
        rb'(?:\s++|(?://|#).*+|(?s:/\*.*?\*/))*+(?:strict\s+)?(?:di)?graph\b\s*+(?:"[^"]*+"|\w++)?\s*\{',
    ),
    _Format(
        "a GWT file of spatial weights", _PYSAL, _GEODA_HEADER + rb"\S+ +\S+ +[-+.\deE]+ *\r?\n", text_extension=".gwt"
    ),
    _Format("a GAL file of spatial neighbours", _PYSAL, _GEODA_HEADER + rb"\S+ +\d+ *\r?\n", text_extension=".gal"),
    _Format(
        "a network in SNDlib's native format",
        "Save its LINKS as a CSV of source, target and length, or take the same network as GML from TopoHub.",
        rb"\s*\?SNDlib |(?:\s++|#.*+)*+(?:META|NODES) \(\s*\n",
    ),
    _Format(
        "a REPETITA topology",
        "Keep its edges with: sed '1,/^EDGES/d' FILE > edges.txt, and give --columns src,dest,delay",
        rb"\s*NODES \d+\s+label\s",
    ),
    _Format("a YAML document", "Convert it with: yq -o json FILE", rb"%YAML |(?:---\s+)?(?:\w+:\s+)?- \w+: .*\s+\w+: "),
    _Format("a RAR or tar archive", "Unpack it, and give one of its files.", rb"(?s)Rar!\x1a|.{257}ustar[\0 ]"),
)
_XML_ROOTS = {
    "html": _Format("a web page", "Download the data itself, or take a table with pandas.read_html."),
    "table": _Format("a table from a web page", _with_pandas("read_html(FILE)[0]")),
    "osm": _Format("OpenStreetMap data", "Convert it with GDAL: ogr2ogr out.gpkg FILE points"),
    "featurecollection": _Format("the Geography Markup Language (GML)", _GDAL),
    "ogrvrtdatasource": _Format("a GDAL VRT file", _GDAL),
    "trainingcenterdatabase": _Format("a Garmin TCX file", "Convert it to GPX with GPSBabel."),
    "workbook": _Format("an Excel 2003 XML workbook", _OFFICE),
    "vtkfile": _Format("a VTK file", _MESH),
    "svg": _Format("an SVG picture", _NO_TABLE),
}
_ZIP_MEMBERS = {
    r"content\.xml": _Format("an OpenDocument file, such as .ods", _OFFICE),
    r"xl/workbook\.bin": _Format("a binary Excel workbook (.xlsb)", _OFFICE),
    r"Index/Document\.iwa": _Format("an Apple Numbers document", "Export it from Numbers as .xlsx or CSV."),
    r"word/document\.xml": _Format("a Word document", _COPY),
    r".*\.gdbtable": _Format("a zipped file geodatabase", _GDAL),
    r"(?:.*/)?stops\.txt": _Format("a GTFS feed in a ZIP archive", "Unpack it, and give its stops.txt."),
}


class UnreadReader(Reader):
    """Refuses a known but unsupported binary format by name. Any other reader that claims the file comes first."""

    def recognize(self, source: Source) -> Match:
        return Match.FALLBACK if not source.is_text and _identify(source) else Match.NO

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        refuse_unread(source)
        raise InputError("This is none of the formats that are known and not read. Leave out --format.")


def refuse_unread(source: Source) -> None:
    """Raise an error if the file is in a known format that is not read."""
    if found := _identify(source):
        raise InputError(f"This is {found.name}, which is not read. {found.remedy}")


def _identify(source: Source) -> _Format | None:
    starts = source.content[:4096], source.head[:4096].encode()
    for each in _FORMATS:
        if source.extension == each.text_extension or (
            not source.is_text and source.extension in each.extensions.split()
        ):
            return each
        if each.start and any(re.match(each.start, start) for start in starts):
            return each
    if names := member_names(source):
        listed = ", ".join(repr(name[:40]) for name in names[:4])
        known = (each for pattern, each in _ZIP_MEMBERS.items() if any(re.fullmatch(pattern, name) for name in names))
        return next(known, _Format("a ZIP archive", f"Unpack it, and give one of its files, such as {listed}."))
    if not source.is_text:
        return None
    opening = source.head.lstrip()[:15].lower()
    root = "html" if opening.startswith(("<!doctype html", "<html")) else root_name(source)
    if root in _XML_ROOTS:
        return _XML_ROOTS[root]
    if opening.startswith(("<?xml", "<!doctype")) or (root and f"</{root}>" in source.text[-200:].lower()):
        return _Format(f"XML{f' of the kind <{root[:40]}>' if root else ''}", _with_pandas("read_xml(FILE)"))
    return None
