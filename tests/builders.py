"""Short ways to make projects."""

import tolstudio
from tolstudio import Dimension, Link, Project, Requirement


def dim(name, nominal, upper, lower=None, shape="normal", **more):
    shape = {"type": shape} if isinstance(shape, str) else shape
    lower = -upper if lower is None else lower
    return Dimension(name=name, nominal=nominal, upper=upper, lower=lower, distribution=shape, **more)


def formula(text, *dimensions, project=None, **limits):
    requirement = Requirement(name="y", formula=text, **limits)
    return Project(dimensions=dimensions, requirements=[requirement], **project or {})


def chain(*terms, project=None, **limits):
    links = [Link(dimension=dimension.name, sensitivity=a) for a, dimension in terms]
    requirement = Requirement(name="y", chain=links, **limits)
    return Project(dimensions=[d for _, d in terms], requirements=[requirement], **project or {})


def result(project, *methods, **options):
    return tolstudio.analyze(project, methods=methods or None, **options).requirements[0]


def figures(project, method, **options):
    return result(project, method, **options).methods[method]


def codes(project, *methods):
    return {notice.code for notice in result(project, *methods or ("rss",)).warnings}


CLUTCH_PARTS = dim("a", 27.645, 0.05), dim("c", 11.43, 0.01), dim("e", 50.8, 0.0125)
CLUTCH = formula("acosd((a + c)/(e - c))", *CLUTCH_PARTS, min=6.4184, max=7.6184)


RECTANGLE = (0, 0), (80, 0), (80, 50), (0, 50)


def side(size, position, at=None, **more):
    return {"size": size, "position": position, "at": at, **more}


def pattern(points, first, second, *dimensions, project=None, limits=None, **options):
    content = {"points": points, "first": first, "second": second, **options}
    requirement = Requirement(name="fit", pattern=content, **{"min": 0} | (limits or {}))
    return Project(dimensions=dimensions, requirements=[requirement], **project or {})
