"""What a table's columns are taken for, by their headings, their units and their cells."""

import pytest
from tables import TRIANGLE, convert


@pytest.mark.parametrize(
    "heading, cell, volume",
    [
        ("Busy-hour traffic (Gbit/s)", "2", 2000),
        ("kbps", "2000000", 2000),
        ("avgThroughputMbps", "2000", 2000),
        ("REQUIRED_BANDWIDTH_GBPS", "2", 2000),
        ("trafficgbps", "2", 2000),
        ("95% traffic 2026 MB/s", "250", 2000),
        ("Débit", "2 Gb/s", 2000),
        ("Demand size", "2 gig", 2000),
        ("Traffic\uff08Gbps\uff09", "2", 2000),
        ("\uff34raffic\u3010\uff27\uff42\uff50\uff53\u3011", "2", 2000),
        ("De\u0301bit (Gb/s)", "2", 2000),
    ],
)
def test_a_heading_is_understood_by_its_words(tmp_path, heading, cell, volume):
    read = convert(tmp_path, TRIANGLE, f"From PoP,To PoP,{heading}\nLIS,PAR,{cell}\n")
    assert (read.volumes, read.warnings) == ({"LIS>PAR": volume}, "")


@pytest.mark.parametrize("zeros", [".0", ",00"])
def test_a_count_of_the_rows_is_no_volume_with_a_fraction_either(tmp_path, zeros):
    table = f"Flow;From;To;Peak Mbps\n1{zeros};LIS;PAR;80\n2{zeros};MAD;PAR;30\n"
    assert convert(tmp_path, TRIANGLE, table).volumes == {"LIS>PAR": 80, "MAD>PAR": 30}


@pytest.mark.parametrize(
    "header, arcs",
    [
        ("Origin Device,Origin Port,Destination Device,Destination Port", 1),
        ("LocalHost,LocalInterface,RemoteHost,RemoteInterface", 2),
        ("A-End Site,A-End Port,Z-End Site,Z-End Port", 2),
        ("switch_1,port_1,switch_2,port_2", 2),
        ("Router,Interface,Neighbor,Neighbor interface", 2),
    ],
)
def test_the_ends_are_the_nodes_and_not_their_ports(tmp_path, header, arcs):
    read = convert(tmp_path, f"{header},Speed\nlis1,et-0/0/1,mad1,et-0/0/2,100G\n")
    assert read.links("source", "target", "capacity") == [("lis1", "mad1", 100000)]
    assert len(read.network["arcs"]) == arcs


def test_start_and_end_are_one_way_if_the_rows_list_both_ways(tmp_path):
    read = convert(tmp_path, "Start,End,Capacity\nP,Q,5\nQ,P,7\n")
    assert [arc["capacity"] for arc in read.network["arcs"]] == [5, 7]


def test_dates_under_start_and_end_are_no_ends(tmp_path):
    table = "Start,End,PoP A,PoP B,Capacity\n2025-01-01,2027-01-01,LIS,MAD,5\n"
    assert convert(tmp_path, table).links("source", "target") == [("LIS", "MAD")]


@pytest.mark.parametrize("first", ["Demand", "Flow", "Volume"])
def test_a_column_that_counts_the_rows_is_no_rate(tmp_path, first):
    table = f"{first},Src,Dst,Bandwidth\n1,LIS,MAD,9G\n2,MAD,PAR,3G\n"
    read = convert(tmp_path, TRIANGLE, table)
    assert (read.volumes, read.warnings) == ({"LIS>MAD": 9000, "MAD>PAR": 3000}, "")


def test_a_count_of_the_rows_is_not_read_for_want_of_a_volume(tmp_path):
    table = "Flow,Src,Dst\n1,LIS,MAD\n2,MAD,PAR\n"
    error = convert(tmp_path, TRIANGLE, table, status=1).error
    assert "--column volume=HEADING" in error
    assert '"Flow" is not used (a count of the rows); "Src" is the source' in error


@pytest.mark.parametrize(
    "other",
    ["Monthly cost", "Cost (EUR)", "Free capacity", "Error rate", "Utilisation %", "Cost centre"],
)
def test_prices_shares_and_their_like_are_not_read(tmp_path, other):
    read = convert(tmp_path, f"Site A,Site Z,{other},Link capacity,IS-IS metric\nP,Q,77,40,5\n")
    assert (read.links("capacity", "cost"), read.warnings) == ([(40, 5)], "")


def test_a_cost_that_may_be_money_is_left_out_with_a_warning(tmp_path):
    table = "a,b,capacity,Build cost\nP,Q,40,900\n"
    read = convert(tmp_path, table)
    assert read.links("cost") == [1] and '--column "cost=Build cost"' in read.warnings
    assert convert(tmp_path, table, flags=["--column", "cost=build cost"]).links("cost") == [900]


def test_two_equally_good_columns_are_refused_until_the_user_names_one(tmp_path):
    table = "from,to,Peak Gbps,Mean Gbps\nLIS,PAR,8,3\n"
    error = convert(tmp_path, TRIANGLE, table, status=1).error
    assert '1.csv: "Peak Gbps" and "Mean Gbps" could both be the volume' in error
    assert '--column "1.csv:volume=Mean Gbps"' in error and '"from" is the source' in error
    for choice in ("volume=Mean Gbps", "1.csv:volume=4"):
        read = convert(tmp_path, TRIANGLE, table, flags=["--column", choice])
        assert (read.volumes, read.warnings) == ({"LIS>PAR": 3000}, "")


def test_a_better_column_is_taken_with_a_warning(tmp_path):
    table = "a,b,speed,igp_metric,capacity,te_metric\nP,Q,100,9,80,2\n"
    read = convert(tmp_path, table)
    assert read.links("capacity", "cost") == [(80, 2)]
    assert "--column capacity=speed" in read.warnings and read.links("igp_metric") == [9]
    read = convert(tmp_path, table, flags=["--column", "capacity=speed", "--column", "cost=none"])
    assert (read.links("capacity", "cost"), read.warnings) == ([(100, 1)], "")


@pytest.mark.parametrize(
    "graph",
    [
        '{"nodes": [], "links": [{"source": "P", "target": "Q", "capacity": 80, "te_metric": 2,'
        ' "speed": 100, "igp_metric": 9, "Latency (us)": 500, "status": "planned"}]}',
        'graph [ node [ id "P" ] node [ id "Q" ] edge [ source "P" target "Q" igp_metric 9'
        ' speed 100 te_metric 2 capacity 80 latencyUs 500 status "planned" ] ]',
    ],
)
def test_a_graph_ranks_its_attributes_as_a_table_does(tmp_path, graph):
    read = convert(tmp_path, graph)
    assert read.links("capacity", "cost", "delay_ms", "down") == [(80, 2, 0.5, True)]
    flags = ["--column", "capacity=speed", "--unit", "capacity=Gbps"]
    assert convert(tmp_path, graph, flags=flags).links("capacity") == [100000]


def test_any_field_can_be_named_in_any_language(tmp_path):
    table = "Откуда,Куда,Ёмкость,Цена\nLIS,MAD,40,3\n"
    error = convert(tmp_path, table, status=1).error
    assert "--column source=HEADING" in error and '"Ёмкость" is not used' in error
    names = ["source=Откуда", "target=Куда", "capacity=Ёмкость", "cost=Цена"]
    read = convert(tmp_path, table, flags=[word for name in names for word in ("--column", name)])
    assert read.links("source", "target", "capacity", "cost") == [("LIS", "MAD", 40, 3)]


@pytest.mark.parametrize(
    "flag, value, status, message",
    [
        ("--column", "capacity=Widht", 1, "there is no such heading"),
        ("--column", "links.csv:cost=3", 1, 'no file, sheet or field is called "links.csv"'),
        ("--column", "priority=capacity", 1, "Its columns"),
        ("--column", "size=3", 2, "the fields are source, target"),
        ("--unit", "volume=Gbps", 1, "there are no such numbers"),
        ("--unit", "capacty=Gbps", 1, 'is called "capacty"'),
        ("--unit", "capacity=ms", 2, '"ms" is no unit of capacity'),
        ("--sheet", "Links", 1, "no workbook has"),
    ],
)
def test_a_flag_that_settles_nothing_is_an_error(tmp_path, flag, value, status, message):
    assert message in convert(tmp_path, TRIANGLE, flags=[flag, value], status=status).messages


@pytest.mark.parametrize("blank", ["TBD", "n/a", "none", "-", "N/A", "?"])
def test_a_placeholder_is_an_empty_cell(tmp_path, blank):
    rows = "".join(f"{blank},{ends},5,{blank},{blank}\n" for ends in ("P,Q", "Q,R"))
    read = convert(tmp_path, "circuit,a,z,capacity,srlg,delay\n" + rows)
    assert read.links("link", "risk_groups", "delay_ms") == [("P-Q", [], 0), ("Q-R", [], 0)]
    error = convert(tmp_path, f"a,z,capacity\nP,{blank},5\nP,Q,5\n", status=1).error
    assert f'0.csv:2: z is "{blank}", which is no node' in error


def test_a_demand_whose_volume_is_not_known_is_left_out_with_a_warning(tmp_path):
    read = convert(tmp_path, TRIANGLE, "from,to,traffic\nLIS,MAD,TBD\nLIS,PAR,4G\n")
    assert read.volumes == {"LIS>PAR": 4000} and '"LIS MAD TBD" on line 2' in read.warnings


@pytest.mark.parametrize(
    "status, down, drained",
    [
        ("In Service", False, False),
        ("no shutdown", False, False),
        ("", False, False),
        ("Planned", True, False),
        ("not in service", True, False),
        ("to be ordered", True, False),
        ("Active, pending decom", True, False),
        ("Under maintenance", False, True),
    ],
)
def test_a_status_says_whether_a_link_is_up(tmp_path, status, down, drained):
    table = f'a,b,capacity,Circuit state\nP,Q,5,up\nQ,R,5,"{status}"\n'
    assert convert(tmp_path, table).links("down", "drained") == [(False, False), (down, drained)]


@pytest.mark.parametrize("status", ["live from March", "TBD", "amber"])
def test_a_status_that_is_not_understood_gets_a_warning(tmp_path, status):
    table = f"a,b,capacity,status\nP,Q,5,down\nQ,R,5,{status}\n"
    read = convert(tmp_path, table)
    assert read.links("down") == [True, False] and f'{status}" on line 3' in read.warnings
    read = convert(tmp_path, table, flags=["--column", "status=none"])
    assert (read.links("down"), read.warnings) == ([False, False], "")


def test_a_heading_may_ask_for_a_status(tmp_path):
    table = "a,b,capacity,Retired,Maintenance\nP,Q,5,yes,no\nQ,R,5,no,yes\n"
    assert convert(tmp_path, table).links("down", "drained") == [(True, False), (False, True)]


@pytest.mark.parametrize(
    "headings, first, second",
    [
        ("srlg_count,SRLG description", "1,new", "1,new"),
        ("Shared risk", "yes", "yes"),
        ("Total cost,BFD delay", "1200,300", "900,300"),
        ("unit,failed,shutdown", "Sales,3,2020-01-01", "Sales,0,"),
        ("status,up", "0,0", "1,20"),
        ("state", "ON", "QC"),
        ("direction", "0", "1"),
        ("Traffic (Gbps),unit", "4,Gbps", "5,Gbps"),
    ],
)
def test_a_column_that_only_resembles_a_field_changes_nothing(tmp_path, headings, first, second):
    plain = convert(tmp_path, "a,b,capacity\nP,Q,10\nQ,R,20\n").network
    table = f"a,b,capacity,{headings}\nP,Q,10,{first}\nQ,R,20,{second}\n"
    assert convert(tmp_path, table).network == plain


@pytest.mark.parametrize(
    "heading, cell", [("Access speed", "1G"), ("trunk", "t1"), ("rtt", "8"), ("rate", "0.5")]
)
def test_plain_demands_stay_the_same_beside_another_column(tmp_path, heading, cell):
    rows = ["LIS,MAD,1", "MAD,PAR,2", "PAR,LIS,3"]
    plain = convert(tmp_path, TRIANGLE, "\n".join(["source,target,volume", *rows])).network
    table = "\n".join([f"source,target,volume,{heading}", *(f"{row},{cell}" for row in rows)])
    assert convert(tmp_path, TRIANGLE, table).network == plain


@pytest.mark.parametrize(
    "table, warning",
    [
        ("a,b,capacity,delay\nP,Q,5,8\nQ,R,5,TBD\n", "have no delay, and get 0 ms"),
        ("circuit,a,b,capacity\nc,P,Q,5\nc,P,Q,5\n", "repeat a link with its ends"),
        ("a,b,speed,Wavelengths\nP,Q,100G,8\n", "write that as in 2x100G"),
        ("a,b,capacity,cost,currency\nP,Q,5,900,EUR\n", "seems to be a price"),
        (
            "a,b,capacity,metric,Metric AB,Metric BA\nP,Q,5,1,8,9\n",
            "each direction a row of its own",
        ),
        ("a,b,capacity\nP,Total,5\n", "may be no node"),
    ],
)
def test_what_may_be_misread_gets_a_warning(tmp_path, table, warning):
    assert warning in convert(tmp_path, table).warnings


def test_rows_for_several_years_get_a_warning(tmp_path):
    table = "from,to,Year,traffic\nLIS,PAR,2026,1G\nLIS,PAR,2027,2G\n"
    assert "--column 1.csv:time=Year" in convert(tmp_path, TRIANGLE, table).warnings


def test_a_named_column_with_an_odd_unit_needs_its_unit_too(tmp_path):
    table, flags = "a,b,Size (x100G)\nP,Q,4\n", ["--column", "capacity=3"]
    assert '--unit "capacity=' in convert(tmp_path, table, flags=flags, status=1).error
    read = convert(tmp_path, table, flags=[*flags, "--unit", "capacity=100G"])
    assert read.links("capacity") == [400000]


def test_a_graph_may_have_units_and_states_in_attributes(tmp_path):
    nodes = 'node [ id 1 ] node [ id 2 status "planned" ]'
    edge = 'edge [ source 1 target 2 LinkSpeed "2.5" LinkSpeedUnits "G" ]'
    read = convert(tmp_path, f"graph [ {nodes} {edge} ]")
    assert read.links("capacity") == [2500]
    assert [node["down"] for node in read.network["nodes"]] == [False, True]


def test_a_link_is_down_if_either_of_two_statuses_says_so(tmp_path):
    table = "a,b,capacity,admin_status,oper_status\nP,Q,5,up,up\nQ,R,5,up,down\n"
    assert convert(tmp_path, table).links("down") == [False, True]


@pytest.mark.parametrize(
    "cell, capacity",
    [("4x10G", 40000), ("100GE × 2", 200000), ("2*2.5G + 1G", 6000), ("STM-4", 622.08)],
)
def test_a_bundle_has_the_sum_of_its_members(tmp_path, cell, capacity):
    assert convert(tmp_path, f"a,b,capacity\nP,Q,{cell}\n").links("capacity") == [capacity]


@pytest.mark.parametrize(
    "header", ["a,b,bw,RTT (ms)", "a,b,bw,Two-way latency", "Round-trip times\na,b,bw,latency"]
)
def test_a_round_trip_counts_half(tmp_path, header):
    assert convert(tmp_path, f"{header}\nP,Q,5,8\n").links("delay_ms") == [4]


def test_a_column_may_say_which_rows_go_both_ways(tmp_path):
    demands = "from,to,traffic,bidirectional\nLIS,MAD,1G,yes\nLIS,PAR,2G,no\n"
    volumes = convert(tmp_path, TRIANGLE, demands).volumes
    assert volumes == {"LIS>MAD": 1000, "MAD>LIS": 1000, "LIS>PAR": 2000}
    listed = convert(tmp_path, TRIANGLE, demands + "MAD,LIS,3G,yes\n").volumes
    assert listed == {**volumes, "MAD>LIS": 3000}


def test_new_headings_for_ids_leave_the_ids_as_they_were(tmp_path):
    read = convert(tmp_path, TRIANGLE, "Service ID,source,target,volume\nS-9,LIS,PAR,1G\n")
    assert list(read.volumes) == ["LIS>PAR"]


def test_a_table_of_nodes_goes_by_the_names_that_the_links_use(tmp_path):
    nodes = "id,name,lat,lon,status\n7,PAR,48,2,planned\n8,LIS,38,-9,live\n,Total,86,-7,\n"
    read = convert(tmp_path, nodes, TRIANGLE)
    places = [(node["id"], node.get("latitude"), node["down"]) for node in read.network["nodes"]]
    assert places == [("PAR", 48, True), ("LIS", 38, False), ("MAD", None, False)]


def test_of_two_tables_with_a_bandwidth_the_likelier_holds_the_links(tmp_path):
    one, other = "src,dst,bw\nP,Q,9\nQ,P,9\n", "src,dst,bw\nP,Q,4\n"
    assert "--column FILE:capacity=HEADING" in convert(tmp_path, one, other, status=1).error
    for read in (
        convert(tmp_path, other, one, flags=["--column", "1.csv:capacity=bw"]),
        convert(tmp_path, one, flows=other),
    ):
        assert (read.links("capacity"), read.volumes) == ([9], {"P>Q": 4})


@pytest.mark.parametrize(
    "header",
    [
        "Node A,Node B,Capacity,Metric A->B,Metric B->A",
        "A end,Z end,Capacity,OSPF cost (A-Z),OSPF cost (Z-A)",
        "source,target,capacity,cost,reverse_cost",
        "a,b,capacity,cost_ab,cost_ba",
    ],
)
def test_a_link_may_have_a_column_for_its_way_back(tmp_path, header):
    read = convert(tmp_path, f"{header}\nLIS,MAD,10G,5,50\nMAD,PAR,10G,7,\n")
    costs = {arc["id"]: arc["cost"] for arc in read.network["arcs"]}
    assert (costs, read.warnings) == ({"LIS>MAD": 5, "MAD>LIS": 50, "MAD>PAR": 7, "PAR>MAD": 7}, "")


def test_a_way_back_that_has_its_own_row_is_not_added_again(tmp_path):
    links = "source,target,capacity,cost,reverse cost\nLIS,MAD,10G,5,50\nMAD,LIS,10G,50,5\n"
    demands = "from,to,Traffic (Gbps),Reverse traffic (Gbps)\nLIS,MAD,1,2\nMAD,LIS,2,1\n"
    read = convert(tmp_path, links, demands)
    assert [arc["cost"] for arc in read.network["arcs"]] == [5, 50]
    assert read.volumes == {"LIS>MAD": 1000, "MAD>LIS": 2000}


def test_traffic_may_have_a_column_for_each_way(tmp_path):
    table = "Site A,Site B,Traffic B to A (Mbps),Traffic A to B (Gbps)\nLIS,PAR,800,2\nMAD,PAR,,1\n"
    read = convert(tmp_path, TRIANGLE, table)
    assert (read.volumes, read.warnings) == ({"LIS>PAR": 2000, "PAR>LIS": 800, "MAD>PAR": 1000}, "")


@pytest.mark.parametrize(
    "heading, works, idle",
    [
        ("In use?", "yes", "no"),
        ("In use?", "x", ""),
        ("Active", "\u2713", "-"),
        ("Decommissioned", "", "x"),
    ],
)
def test_a_heading_may_ask_whether_a_link_works(tmp_path, heading, works, idle):
    table = f"Site A,Site Z,Capacity,{heading}\nLIS,MAD,10G,{works}\nMAD,PAR,10G,{idle}\n"
    assert convert(tmp_path, table).links("down") == [False, True]


def test_a_pivot_tables_corner_gives_its_unit(tmp_path):
    table = "Sum of Gbps,Column Labels,,\nRow Labels,LIS,MAD,Grand Total\nLIS,,3,3\nMAD,2,,2\n"
    assert convert(tmp_path, TRIANGLE, table).volumes == {"LIS>MAD": 3000, "MAD>LIS": 2000}


def test_a_querys_count_of_its_rows_is_no_row(tmp_path):
    table = " src | dst | mbps\n-----+-----+-----\n LIS | PAR |  120\n MAD | PAR |   80\n(2 rows)\n"
    assert convert(tmp_path, TRIANGLE, table).volumes == {"LIS>PAR": 120, "MAD>PAR": 80}


def test_demands_with_no_links_beside_them_get_a_warning(tmp_path):
    read = convert(tmp_path, demands="From,To,Gbps\nLIS,PAR,7\nPAR,LIS,5\n")
    assert "look like demands" in read.warnings
