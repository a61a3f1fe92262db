"""Says how many nodes a set of Kubernetes Deployments needs, with a proof that no fewer will do.

    python kubernetes_nodes.py deployments.yaml --node cpu=3920m,memory=14Gi
    kubectl get deployments --all-namespaces -o yaml | python kubernetes_nodes.py - --node cpu=3920m,memory=14Gi

Give a node's allocatable resources, less what its DaemonSets take. It needs PyYAML.

It models the replicas of Deployments and StatefulSets, each Pod's effective request, the most Pods on a node, and
required anti-affinity by host among Pods that all repel each other. It does not model DaemonSets and other workloads,
node selectors, node affinity, taints, Pod affinity, preferred rules, zones, topology spread, host ports, volumes,
LimitRanges, injected sidecars, the overhead of a RuntimeClass, autoscaling, or the extra Pods of a rolling update. It
names those of them that it meets. The scheduler places one Pod at a time, and may well use more nodes.
"""

import argparse
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import yaml

import cliquepack

Manifest = dict[str, Any]
Amounts = dict[str, int | Fraction]

HOST = "kubernetes.io/hostname"
REQUIRED = "requiredDuringSchedulingIgnoredDuringExecution"
MODELLED_KINDS = ("Deployment", "StatefulSet")
KINDS_THAT_MATTER = ("DaemonSet", "ReplicaSet", "Job", "CronJob", "Pod", "LimitRange", "HorizontalPodAutoscaler")
FIELDS_THAT_MATTER = ("nodeSelector", "nodeName", "tolerations", "topologySpreadConstraints", "runtimeClassName")


@dataclass(frozen=True, eq=False)
class Workload:
    """Equal Pods."""

    name: str
    namespace: str
    replicas: int
    labels: dict[str, str]
    pod: Manifest


def field(manifest: Manifest, *path: str) -> Any:
    """A nested field, or an empty dict if it is missing or null."""
    for key in path:
        manifest = manifest.get(key) or {}
    return manifest


def amounts(quantities: Manifest) -> Amounts:
    return {resource: cliquepack.number(quantity) for resource, quantity in quantities.items()}


def add(first: Amounts, second: Amounts) -> Amounts:
    return {resource: first.get(resource, 0) + second.get(resource, 0) for resource in first | second}


def higher(first: Amounts, second: Amounts) -> Amounts:
    return {resource: max(first.get(resource, 0), second.get(resource, 0)) for resource in first | second}


def container_request(container: Manifest) -> Amounts:
    """A limit without a request is also the request."""
    return amounts(field(container, "resources", "limits") | field(container, "resources", "requests"))


def effective_request(pod: Manifest) -> Amounts:
    """As in https://kubernetes.io/docs/concepts/resource-management/effective-pod-requests-limits/."""
    running: Amounts = {}
    starting: Amounts = {}
    for container in field(pod, "initContainers"):
        with_earlier_sidecars = add(running, container_request(container))
        starting = higher(starting, with_earlier_sidecars)
        if container.get("restartPolicy") == "Always":
            running = with_earlier_sidecars
    for container in field(pod, "containers"):
        running = add(running, container_request(container))
    # The Pod's own request replaces that of its containers. Its own limit stands in where neither has one.
    own_limit, own_request = (amounts(field(pod, "resources", part)) for part in ("limits", "requests"))
    return add(own_limit | higher(starting, running) | own_request, amounts(field(pod, "overhead")))


def selects(selector: Manifest | None, labels: dict[str, str]) -> bool:
    """A missing selector matches nothing, and an empty one everything."""

    def holds(expression: Manifest) -> bool:
        has_key = expression["key"] in labels
        has_value = labels.get(expression["key"]) in field(expression, "values")
        return {"In": has_value, "NotIn": not has_value, "Exists": has_key, "DoesNotExist": not has_key}[
            expression["operator"]
        ]

    return (
        selector is not None
        and field(selector, "matchLabels").items() <= labels.items()
        and all(map(holds, field(selector, "matchExpressions")))
    )


def is_modelled(term: Manifest) -> bool:
    """Whether a term of anti-affinity is by host, and needs no more than the manifests to be judged."""
    return term["topologyKey"] == HOST and not any(
        term.get(key) for key in ("namespaceSelector", "matchLabelKeys", "mismatchLabelKeys")
    )


def repels(one: Workload, other: Workload) -> bool:
    """Whether a rule of the one keeps its Pods off the hosts of the other's."""
    return any(
        (term.get("namespaceSelector") == {} or other.namespace in (term.get("namespaces") or [one.namespace]))
        and selects(term.get("labelSelector"), other.labels)
        for term in field(one.pod, "affinity", "podAntiAffinity", REQUIRED)
        if is_modelled(term)
    )


def groups(workloads: list[Workload], notes: list[str]) -> dict[Workload, str]:
    """Puts workloads in a group if no two of all their Pods may share a host, and notes each rule that is left over."""

    def apart(one: Workload, other: Workload) -> bool:
        return repels(one, other) or repels(other, one)

    cliques: list[list[Workload]] = []
    for workload in workloads:
        if workload.replicas == 1 or apart(workload, workload):
            home = next((clique for clique in cliques if all(apart(workload, member) for member in clique)), None)
            if home is None:
                cliques.append(home := [])
            home.append(workload)
    group = {workload: clique[0].name for clique in cliques for workload in clique}
    for index, one in enumerate(workloads):
        for other in workloads[:index]:
            if apart(one, other) and (one not in group or group[one] != group.get(other)):
                notes.append(f"the anti-affinity between {other.name} and {one.name}")
    return group


def left_out(workload: Workload) -> Iterator[str]:
    """The fields of its Pods that bear on where they run, and are not modelled."""
    pod, anti_affinity = workload.pod, field(workload.pod, "affinity", "podAntiAffinity")
    yield from (key for key in FIELDS_THAT_MATTER if pod.get(key))
    yield from (key for key in ("nodeAffinity", "podAffinity") if field(pod, "affinity", key))
    if anti_affinity.keys() - {REQUIRED}:
        yield "preferred anti-affinity"
    if not all(map(is_modelled, field(anti_affinity, REQUIRED))):
        yield "anti-affinity that is not by host, or that selects by namespace labels or label keys"
    ports = [port for container in field(pod, "containers") for port in field(container, "ports")]
    if any(port.get("hostPort") or pod.get("hostNetwork") for port in ports):
        yield "host ports"


def read_workloads(manifests: Iterable[Manifest | None], notes: list[str]) -> Iterator[Workload]:
    for manifest in filter(None, manifests):
        kind, namespace = manifest.get("kind", ""), field(manifest, "metadata", "namespace") or "default"
        name = f"{namespace}/{field(manifest, 'metadata', 'name')}"
        if kind.endswith("List"):
            yield from read_workloads(field(manifest, "items"), notes)
        elif kind in KINDS_THAT_MATTER:
            notes.append(f"the {kind} {name}")
        elif kind in MODELLED_KINDS and (replicas := manifest["spec"].get("replicas")) != 0:
            template = manifest["spec"]["template"]
            yield Workload(name, namespace, replicas or 1, field(template, "metadata", "labels"), template["spec"])


def plan(manifests: Iterable[Manifest | None], node: Amounts, max_pods: int) -> tuple[cliquepack.Solution, list[str]]:
    """The fewest nodes, and what the manifests have that was not modelled."""
    notes: list[str] = []
    workloads = list(read_workloads(manifests, notes))
    group, rows = groups(workloads, notes), []
    for workload in workloads:
        request = effective_request(workload.pod)
        missing = [f"the request for {resource}, which --node lacks" for resource in request if resource not in node]
        notes += [f"{workload.name}: {note}" for note in [*missing, *left_out(workload)]]
        size = {resource: request.get(resource, 0) for resource in node}
        rows.append({"id": workload.name, "size": size, "count": workload.replicas, "group": group.get(workload)})
    return cliquepack.optimum(rows, capacity=node, items_per_bin=max_pods), notes


def allocatable(text: str) -> Amounts:
    return amounts(dict(pair.split("=") for pair in text.split(",")))


def main(words: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", help="manifests in YAML or JSON; - is standard input")
    parser.add_argument("--node", type=allocatable, required=True, help="what a node has, such as cpu=4,memory=16Gi")
    parser.add_argument("--max-pods", type=int, default=110, help="the most Pods on a node (default: 110)")
    arguments = parser.parse_args(words)
    try:
        texts = [sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes() for file in arguments.files]
        manifests = [manifest for text in texts for manifest in yaml.safe_load_all(text)]
        best, notes = plan(manifests, arguments.node, arguments.max_pods)
    except (OSError, yaml.YAMLError, cliquepack.Error) as error:
        parser.exit(2, f"error: {error}\n")
    proven = "no fewer will do" if best.status == "optimal" else f"at least {best.lower_bound} are needed"
    print(f"nodes: {best.bins}, and {proven}")
    for batch in best.batches:
        print(f"  {batch.times} with", ", ".join(f"{copies} × {name}" for name, copies in batch.items))
    for note in notes:
        print(f"not modelled: {note}")
    return 0 if best.status == "optimal" else 3


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
