"""Says in the graph itself what each dataset is and where it came from."""

from datetime import datetime

from railkg.graph import terms
from railkg.graph.manifest import Manifest
from railkg.graph.namespaces import DCT, KG, PROV, RDFS, VOID
from railkg.graph.triples import Triples


def describe(manifest: Manifest) -> Triples:
    triples = Triples()
    for dataset in manifest.datasets.values():
        statements = {
            RDFS.label: terms.text(dataset.name),
            KG.sourceFile: terms.text(dataset.source),
            KG.sourceFormat: terms.text(dataset.format),
            KG.checksum: terms.text(dataset.checksum),
            DCT.rights: terms.text(dataset.licence) if dataset.licence else None,
            PROV.generatedAtTime: terms.instant(datetime.fromisoformat(dataset.loaded)),
            VOID.triples: terms.integer(dataset.file.size),
        }
        triples.describe(dataset.iri, KG.Dataset, statements)
    return triples
