"""The Kubernetes example reads requests and anti-affinity as Kubernetes' documentation says."""

from fractions import Fraction
from pathlib import Path
from typing import Any

import pytest
from kubernetes_nodes import HOST, REQUIRED, Manifest, effective_request, main, plan


def container(cpu: str, part: str = "requests", **fields: str) -> Manifest:
    return {"resources": {part: {"cpu": cpu}}, **fields}


SIDECAR, INIT, APP = container("100m", restartPolicy="Always"), container("200m"), container("50m")


@pytest.mark.parametrize(
    ("pod", "millicores"),
    [
        # The amounts of the three examples in Kubernetes' "Effective Pod requests and limits".
        ({"initContainers": [SIDECAR, INIT], "containers": [APP]}, 300),
        ({"initContainers": [INIT, SIDECAR], "containers": [APP]}, 200),
        ({"initContainers": [SIDECAR, INIT], "containers": [container("400m")]}, 500),
        # Requests of the Pod itself, limits without requests, and overhead.
        ({"initContainers": [SIDECAR, INIT], "containers": [APP], **container("500m")}, 500),
        ({"containers": [APP, container("0.25", "limits"), {"resources": None}]}, 300),
        ({"containers": [{"resources": {"requests": {"cpu": 0}, "limits": {"cpu": 1}}}]}, 0),
        ({"containers": [APP], "overhead": {"cpu": "250m"}}, 300),
        ({"containers": [APP], **container("1", "limits")}, 50),
        ({"containers": [{}], **container("1", "limits")}, 1000),
    ],
)
def test_the_effective_request(pod: Manifest, millicores: int) -> None:
    assert effective_request(pod) == {"cpu": Fraction(millicores, 1000)}


def deployment(name: str, replicas: int, avoids: list[str], namespace: str = "default", **term: Any) -> Manifest:
    selector = {"matchExpressions": [{"key": "app", "operator": "In", "values": avoids}]}
    affinity = {"podAntiAffinity": {REQUIRED: [{"labelSelector": selector, "topologyKey": HOST} | term]}}
    template = {"metadata": {"labels": {"app": name}}, "spec": {"containers": [APP], "affinity": affinity}}
    metadata = {"name": name, "namespace": namespace}
    return {"kind": "Deployment", "metadata": metadata, "spec": {"replicas": replicas, "template": template}}


@pytest.mark.parametrize(
    ("manifests", "nodes", "notes"),
    [
        ([deployment("a", 3, ["a"]), deployment("b", 2, ["b"]), deployment("c", 0, ["a"])], 3, 0),
        ([deployment("a", 3, ["a", "b"]), deployment("b", 2, ["b"])], 5, 0),
        ([deployment("a", 3, ["a", "b"]), deployment("b", 2, ["b"], "other")], 3, 0),
        ([deployment("a", 3, ["a", "b"], namespaceSelector={}), deployment("b", 2, ["b"], "other")], 5, 0),
        ([deployment("a", 3, ["b"]), deployment("b", 2, ["b"])], 2, 1),
        ([deployment("a", 3, ["a"], topologyKey="topology.kubernetes.io/zone")], 1, 1),
        ([{"kind": "List", "items": [deployment("a", 25, []), {"kind": "DaemonSet"}]}, None], 3, 1),
    ],
)
def test_anti_affinity_by_host(manifests: list[Manifest | None], nodes: int, notes: int) -> None:
    best, left_out = plan(manifests, {"cpu": 4}, max_pods=10)
    assert (best.bins, len(left_out)) == (nodes, notes)


def test_the_bundled_deployments(capsys: pytest.CaptureFixture[str]) -> None:
    path = Path(__file__).parents[1] / "examples/deployments.yaml"
    assert main([str(path), "--node", "cpu=3920m,memory=14Gi"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert (lines[0], lines[-1]) == ("nodes: 5, and no fewer will do", "not modelled: shop/search: nodeSelector")
