"""Finding what the supports leave free.

Joints are rigid, and warping always costs energy. So the only motions without stiffness are the
rigid ones of each connected part, and geometry alone decides, with no threshold on a pivot.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..errors import InputError
from ..support.arrays import Floats, Ints, Mask

FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz", "warping")

_LEVER = 1e-9  # a lever arm below this share of a part's size holds nothing


def refuse_mechanisms(names: Sequence[str], points: Floats, members: Ints, fixed: Mask) -> None:
    """Raise an `InputError` if a part of the frame can move freely.

    Args:
        names: Those of the nodes.
        points: Their positions.
        members: Pairs of node numbers.
        fixed: Which of its seven freedoms are held, for each node.
    """
    graph = sparse.coo_array((np.ones(len(members)), members.T), shape=(len(names),) * 2)
    _, labels = connected_components(graph, directed=False)
    for part in np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1]):
        if len(part) == 1:
            raise InputError(f"the node {names[part[0]]!r} belongs to no member")
        if free := _free_freedoms(points[part], fixed[part, :6]):
            raise InputError(
                f"the frame is a mechanism: the node {names[part[0]]!r} and all that is joined "
                f"to it can move freely in {', '.join(free)}. Add a support"
            )


def _free_freedoms(points: Floats, fixed: Mask) -> list[str]:
    """The fewest freedoms of the first node that would hold the part, if they were fixed."""
    arms = (points - points[0]) / np.ptp(points, axis=0).max()
    motions = np.tile(np.eye(6), (len(points), 1, 1))  # each node's share in six rigid motions
    motions[:, :3, 3:] = np.cross(np.eye(3), arms[:, None]).swapaxes(1, 2)
    free = [i for i in range(3) if not fixed[:, i].any()]
    while True:
        held = np.vstack([motions[fixed], np.eye(6)[free], np.zeros((6, 6))])
        _, sizes, directions = np.linalg.svd(held, full_matrices=False)
        loose = directions[sizes < _LEVER]
        if not len(loose):
            return [FREEDOMS[i] for i in sorted(free)]
        free.append(3 + int(np.argmax(np.linalg.norm(loose[:, 3:], axis=0))))
