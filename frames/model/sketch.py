"""A frame in Jupyter: a small sketch that needs no plotting library."""

from dataclasses import replace
from html import escape

from .data import FrameData

SIZE = 360  # pixels across the frame's longer side
MAX_LABELS = 30  # with more nodes, their names would overlap


def frame_html(frame: FrameData) -> str:
    caption = f"<p>{escape(repr(frame))}</p>"
    if not frame.members:
        return caption
    # A space frame's depth is drawn at a slant.
    nodes = [replace(n, x=n.x - 0.5 * (n.z or 0), y=n.y - 0.3 * (n.z or 0)) for n in frame.nodes.values()]
    left = min(n.x for n in nodes)
    top = max(n.y for n in nodes)
    width = max(n.x for n in nodes) - left
    height = top - min(n.y for n in nodes)
    scale = SIZE / (max(width, height) or 1)
    pixels = {n.name: (30 + scale * (n.x - left), 25 + scale * (top - n.y)) for n in nodes}
    shapes = []
    for member in frame.members.values():
        x1, y1 = pixels[member.start]
        x2, y2 = pixels[member.end]
        shapes.append(
            f'<path d="M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}" stroke="currentColor" '
            f'stroke-width="{1 if member.is_bar else 2.5}"><title>{escape(member.name)}</title></path>'
        )
    for node in nodes:
        x, y = pixels[node.name]
        if node.support:
            outline = "m-8 0h16v7h-16z" if "rz" in node.support.restrained else "l7 11h-14z"
            shapes.append(f'<path d="M{x:.1f} {y:.1f}{outline}" fill="#0072b2"/>')
        if len(nodes) <= MAX_LABELS:
            label = escape(node.name)
            shapes.append(f'<text x="{x + 5:.1f}" y="{y - 5:.1f}" font-size="11" fill="currentColor">{label}</text>')
    return f'<svg width="{scale * width + 90:.0f}" height="{scale * height + 50:.0f}">{"".join(shapes)}</svg>{caption}'
