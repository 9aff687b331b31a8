"""Gives the routers of a test network their addresses and FRR's configuration files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

# Where each router finds the PCE.
CONTROLLER = "192.0.2.1"
# The start of each router's global block of labels.
FIRST_LABEL = 16000
USUAL_MSD = 8
# Routers and links are numbered within one byte of an address.
MOST_ELEMENTS = 254


@dataclass(frozen=True)
class Link:
    """It is the same in both directions."""

    a: str
    b: str
    metric: int = 10
    # In Mbit/s.
    bandwidth: float = 10_000
    delay_ms: float = 1
    # Without them the IGP uses the link, but the TE database lacks it.
    link_params: bool = True


@dataclass(frozen=True)
class Port:
    link: Link
    neighbour: str
    # Its name at both ends.
    interface: str
    address: str
    remote_address: str


@dataclass
class Router:
    name: str
    # From 1, in the order in which the links name the routers. It is also the index of its SID.
    number: int
    msd: int
    ports: list[Port] = field(default_factory=list)

    @property
    def router_id(self) -> str:
        return f"10.255.0.{self.number}"

    @property
    def node_sid(self) -> int:
        return FIRST_LABEL + self.number


def plan(links: Sequence[Link], msd: Mapping[str, int]) -> dict[str, Router]:
    names = dict.fromkeys(end for link in links for end in (link.a, link.b))
    if max(len(names), len(links)) > MOST_ELEMENTS:
        raise ValueError(f"there are addresses for only {MOST_ELEMENTS} routers and links")
    routers = {
        name: Router(name, number, msd.get(name, USUAL_MSD)) for number, name in enumerate(names, 1)
    }
    for number, link in enumerate(links, 1):
        for near, far in ((link.a, link.b), (link.b, link.a)):
            local, remote = (f"10.0.{number}.{routers[end].number}" for end in (near, far))
            routers[near].ports.append(Port(link, far, f"e{number}", local, remote))
    return routers


def zebra_config(router: Router) -> str:
    # Without an IPv6 router id, pathd waits a long time for one before it connects.
    text = f"ip router-id {router.router_id}\nipv6 router-id 2001:db8:ff::{router.number}\n"
    for port in router.ports:
        if port.link.link_params:
            text += f"""\
interface {port.interface}
 link-params
  enable
  metric {port.link.metric}
  max-bw {port.link.bandwidth * 1e6 / 8:g}
  delay {round(port.link.delay_ms * 1000)}
 exit-link-params
exit
"""
    return text


def segment_routing_config(router: Router) -> str:
    return f"""\
 mpls-te on
 mpls-te router-address {router.router_id}
 segment-routing on
 segment-routing global-block {FIRST_LABEL} {FIRST_LABEL + 7999}
 segment-routing node-msd {router.msd}
 segment-routing prefix {router.router_id}/32 index {router.number}
"""


# A hello each second makes a quick start, and ten may be missed on a busy machine.
def isis_config(router: Router) -> str:
    text = f"""\
router isis 1
 is-type level-2-only
 lsp-timers gen-interval 1 refresh-interval 900 max-lifetime 1200
 spf-interval 1
 net 49.0000.0000.0000.{router.number:04x}.00
{segment_routing_config(router)}exit
interface lo
 ip router isis 1
 isis passive
exit
"""
    for port in router.ports:
        text += f"""\
interface {port.interface}
 ip router isis 1
 isis network point-to-point
 isis hello-interval 1
 isis hello-multiplier 10
 isis csnp-interval 2
 isis psnp-interval 1
 isis metric {port.link.metric}
exit
"""
    return text


def ospf_config(router: Router) -> str:
    text = "interface lo\n ip ospf area 0\nexit\n"
    for port in router.ports:
        text += f"""\
interface {port.interface}
 ip ospf area 0
 ip ospf network point-to-point
 ip ospf hello-interval 1
 ip ospf dead-interval 10
 ip ospf cost {port.link.metric}
exit
"""
    return f"""{text}\
router ospf
 ospf router-id {router.router_id}
 timers throttle lsa all 100
 timers lsa min-arrival 50
 capability opaque
 router-info area
{segment_routing_config(router)}exit
"""


def igp_config(router: Router, igp: str) -> str:
    return {"isis": isis_config, "ospf": ospf_config}[igp](router)


def pathd_config(router: Router, extra: str) -> str:
    return f"""\
segment-routing
 traffic-eng
  pcep
   pce FLUXO
    address ip {CONTROLLER}
    source-address ip {router.router_id}
    pce-initiated
   exit
   pcc
    msd {router.msd}
    peer FLUXO precedence 10
   exit
  exit
{extra}
"""
