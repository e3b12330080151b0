package filekind

// A kind is a format that starts with the magic bytes, and has one of the extensions if any are listed.
// Magic under four bytes needs an extension too, because a solver's raw output can start with anything.
type kind struct {
	magic, extensions, name, remedy string
}

const (
	asTable  = "save the table as CSV"
	asLayout = "export the turbines as GeoJSON or CSV"
	atHub    = "it is not the wind at any place, so let WAsP export a .wrg, .rsf or .tab file for the hub height"
	asText   = "export the records as text with "
)

var kinds = []kind{
	{"", ".mat", "a MATLAB file", asTable + " with writetable"},
	{"MATLAB 5.0 MAT-file", "", "a MATLAB file", asTable + " with writetable"},
	{"MATLAB 7.3 MAT-file", "", "a MATLAB file", asTable + " with writetable"},
	{"\x93NUMPY", "", "a NumPy array", asTable + ", with a header"},
	{"PK", ".npz", "a NumPy archive", asTable + ", with a header"},
	{"", ".pkl .pickle .joblib", "a Python pickle", asTable + " with pandas' to_csv"},
	{"\x80\x04\x95", ".p .dat .bin", "a Python pickle", asTable + " with pandas' to_csv"},
	{"\x80\x05\x95", ".p .dat .bin", "a Python pickle", asTable + " with pandas' to_csv"},
	{"SQLite format 3\x00", ".gpkg", "a GeoPackage", asLayout},
	{"SQLite format 3\x00", "", "an SQLite database", asTable},
	{"\x00\x00\x27\x0a\x00\x00\x00\x00", "", "a shapefile", asLayout},
	{"", ".dbf", "a dBASE table, such as a shapefile's", asLayout},
	{"", ".dxf .dwg", "a CAD drawing", asLayout},
	{"II*\x00", ".tif .tiff", "a TIFF or GeoTIFF raster", "give the wind as a .wrg, .rsf or .tab file"},
	{"MM\x00*", ".tif .tiff", "a TIFF or GeoTIFF raster", "give the wind as a .wrg, .rsf or .tab file"},
	{"DSAA", ".grd", "a Surfer grid of one quantity", "let WAsP export the resource grid as a .wrg or .rsf file"},
	{"GRIB", ".grib .grb .grib2 .grb2", "a GRIB weather file", "save the site's time series as CSV"},
	{"%PDF-", "", "a PDF document", asTable},
	{"PK", ".docx", "a Word document", asTable},
	{"PK", ".ods", "an OpenDocument spreadsheet", "save it as .xlsx or CSV"},
	{"PK", ".xlsb", "a binary Excel workbook", "save it as .xlsx or CSV"},
	{"TDSm", "", "a LabVIEW TDMS file", asTable},
	{"\x0e\x03\x13\x01", "", "an HDF4 file", asTable},
	{"7z\xbc\xaf\x27\x1c", "", "a 7-Zip archive", "unpack it first"},
	{"Rar!\x1a\x07", "", "a RAR archive", "unpack it first"},

	{"", ".lib .gwc", "a WAsP generalised wind climate", atHub},
	{"", ".owc .omwc", "a WAsP observed wind climate in XML", "let WAsP export it as a .tab file"},
	{"", ".oewc", "a WAsP extreme wind climate", "give the 50-year wind as v50 under wind"},
	{"", ".wwh", "a WAsP workspace", "export the wind as a .wrg, .rsf or .tab file, and the layout as CSV"},
	{"", ".map", "a WAsP map of terrain or roughness", "let WAsP compute a .wrg or .rsf file from it"},
	{"", ".wrb", "an Openwind binary resource grid", "export it as a .wrg file"},
	{"", ".rld", "a raw file of an NRG SymphoniePRO logger", asText + "SymphoniePRO Desktop"},
	{"", ".rwd", "a raw file of an NRG Symphonie logger", asText + "Symphonie Data Retriever"},
	{"", ".ndf", "a raw file of a Nomad logger", asText + "Nomad Desktop"},
	{"", ".zph", "a raw file of a ZX lidar", asText + "Waltz"},
	{"", ".windog", "a Windographer workbook", asText + "Windographer"},
	{`"TOB1"`, "", "a binary file of a Campbell logger", "convert it to TOA5 with CardConvert"},
	{`"TOB3"`, "", "a binary file of a Campbell logger", "convert it to TOA5 with CardConvert"},
}
