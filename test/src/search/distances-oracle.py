"""Reads outlines and searches as JSON, all in one plane, and prints GEOS's distance from each search to each outline."""
import json
import sys

from osgeo import ogr


def geometry(value):
    return ogr.CreateGeometryFromJson(json.dumps(value))


given = json.load(sys.stdin)
outlines = [geometry(outline) for outline in given["outlines"]]
origins = [geometry(search["geometry"]) for search in given["searches"]]
json.dump([[origin.Distance(outline) for outline in outlines] for origin in origins], sys.stdout)
