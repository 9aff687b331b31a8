#include "clients/formats/tables/words/vocabulary.h"

#include <sstream>
#include <string>
#include <utility>

#include <absl/container/flat_hash_map.h>

namespace fluxo::formats {
namespace {

// English, and the commonest words of German, French, Spanish, Portuguese and Italian.
constexpr std::pair<Sense, const char*> kVocabulary[] = {
    {Sense::kFiller, "in of the for on at by and per de do da du la del di"},
    {Sense::kQualifier,
     "total aggregate aggregated effective nominal configured assigned routing route path network "
     "net data bit one way oneway fiber fibre transit transmission propagation prop raw commit "
     "committed group groups shared admin "
     "administrative oper operational op current hour hr bh matrix pair od band banda width "
     "forward reverse backward"},
    {Sense::kFrom,
     "source sources src from origin origins orig originating ingress sender sending sent tx "
     "headend quelle von "
     "origem origen origine fonte sorgente"},
    {Sense::kTo,
     "target targets tgt dst dest destination destinations to egress receiver receiving received "
     "rx sink tailend "
     "terminating ziel nach destino destinazione cible"},
    {Sense::kNear, "start begin local near left first head inicio debut"},
    {Sense::kFar, "remote far right second finish tail neighbor neighbour peer adjacent fim fin"},
    {Sense::kSideA, "a"},
    {Sense::kSideB, "b z"},
    {Sense::kEnd, "end"},
    {Sense::kNode,
     "node nodes router routers rtr device devices dev host hostname switch sw ne endpoint "
     "endpoints vertex side termination point pe object system equipment element chassis knoten "
     "nodo noeud routeur roteador ponta extremite"},
    {Sense::kSite,
     "site sites pop city location loc office facility station dc datacenter datacentre town hub "
     "clli place standort ville ciudad cidade citta"},
    {Sense::kRegion, "region country zone area metro market province continent lata"},
    {Sense::kAddress, "ip ipv address addr loopback prefix subnet as asn"},
    {Sense::kPort, "port ports interface intf iface if slot card vlan mac rack lag bundle"},
    {Sense::kLink,
     "link links circuit circuits ckt cct cid arc arcs edge edges trunk span line wave cable "
     "topology enlace lien liaison verbindung"},
    {Sense::kDemand,
     "demand demands flow flows service services lsp tunnel request requests commodity demanda "
     "demande bedarf fluxo flujo flux"},
    {Sense::kId, "id ids no nr num number index idx ref reference key code seq row uuid #"},
    {Sense::kName, "name names label nome nombre nom"},
    {Sense::kCapacity,
     "capacity capacities cap capa kapazitat capacite capacidad capacidade capacita"},
    {Sense::kTraffic, "traffic volume volumes vol verkehr trafic trafico trafego traffico volumen"},
    {Sense::kBandwidth,
     "bandwidth bandwidths bandwith bw speed speeds throughput bitrate datarate cir bandbreite "
     "debit velocidade "
     "velocidad largura ancho"},
    {Sense::kRate, "rate rates"},
    {Sense::kAmount, "amount value load size"},
    {Sense::kMetric, "metric metrics metrik metrique metrica"},
    {Sense::kCost, "cost costs kosten cout costo coste custo"},
    {Sense::kWeight, "weight weights gewicht poids peso"},
    {Sense::kDelay,
     "delay delays latency latencies owd latenz verzogerung latence delai latencia latenza retardo "
     "atraso laufzeit"},
    {Sense::kRoundTrip, "rtt rt rtd roundtrip ping"},
    {Sense::kMax, "max maximum limit bound budget sla allowed threshold constraint tolerance"},
    {Sense::kMeasured,
     "peak avg average mean median busy measured observed actual offered forecast expected "
     "estimated projected percentile pctl th p"},
    {Sense::kWanted, "required requested requirement req needed wanted desired"},
    {Sense::kInstalled, "installed provisioned physical built lit equipped"},
    {Sense::kFree,
     "free available avail spare remaining residual unused unreserved reservable usable headroom"},
    {Sense::kUsed, "used reserved allocated consumed occupied signalled signaled carried"},
    {Sense::kTe, "te engineering"},
    {Sense::kIgp, "igp ospf isis is spf"},
    {Sense::kRecurring, "monthly annual yearly weekly daily month year week day mo yr"},
    {Sense::kStatus, "status state lifecycle estado etat zustand stato situacao"},
    {Sense::kRisk, "srlg srlgs risk risks srg"},
    {Sense::kTag, "tag tags color colors colour colours affinity affinities"},
    {Sense::kDirection, "direction directionality bidirectional bidir twoway duplex"},
    {Sense::kUnitWord, "unit units uom einheit unite unidad unidade"},
    {Sense::kLatitude, "latitude lat breitengrad latitud"},
    {Sense::kLongitude, "longitude lon long lng langengrad longitud"},
    {Sense::kMoney,
     "$ currency price prices fee fees charge charges rent rental lease mrc nrc capex opex spend "
     "revenue "
     "billing invoice tariff usd eur gbp chf brl jpy inr cad aud sek nok dollar dollars euro euros "
     "preis prix precio preco"},
    {Sense::kShare,
     "% percent percentage pct util utilization utilisation usage occupancy ratio share fraction "
     "factor growth"},
    {Sense::kLength, "length len distance dist km mile miles meters metres"},
    {Sense::kCount, "count qty quantity members channels lambdas wavelengths"},
    {Sense::kDate, "date time timestamp datetime duration since updated created"},
    {Sense::kOther,
     "type class category kind tier level profile owner provider carrier vendor customer "
     "description desc comment comments note notes remark remarks centre center jitter variation "
     "variance stddev std loss error errors drop drops dropped discard availability reliability "
     "failure probability mtu buffer queue burst min minimum change delta increase upgrade old "
     "previous rank score priority protocol bfd timer hold delivery convergence hop hops"},
    {Sense::kOtherUnit,
     "byte bytes octets packet packets pkts pps kpps mpps erlang erlangs calls sessions slots "
     "ghz mhz thousand thousands million millions kib mib gib tib"},
};

}  // namespace

std::optional<Sense> sense_of(std::string_view word) {
  static const auto senses = [] {
    absl::flat_hash_map<std::string, Sense> all;
    for (const auto& [sense, list] : kVocabulary) {
      std::istringstream words(list);
      for (std::string one; words >> one;) {
        all.emplace(one, sense);
      }
    }
    return all;
  }();
  auto found = senses.find(absl::string_view(word.data(), word.size()));
  // "Bits" is a unit, and shorter words are too easily another's plural by chance.
  if (found == senses.end() && word.size() > 4 && word.ends_with('s') && word != "seconds") {
    found = senses.find(absl::string_view(word.data(), word.size() - 1));
  }
  return found == senses.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace fluxo::formats
