import fibrelab
from campaigns import batch, change
from fibrelab.actions.revise import revised
from fibrelab.model.results import Evaluation
from fibrelab.reading.folders.source import load_source
from fibrelab_flows import receipts
from fibrelab_flows.options import Options


def test_a_folder_that_was_refused_and_put_back_is_given_to_the_registry_again():
    folder, options = batch("b"), Options(formats=["json"])
    settings, source = (folder / "batch.toml").read_bytes(), load_source(folder)

    def run():
        return fibrelab.run(folder, formats=["json"])[0]

    beam = run().results.specimens[0].id
    with fibrelab.Registry("registry.db") as registry:
        edited, results = revised(source, registry.results("b"), {beam: {"exclude": "Dropped"}})
        registry.store(Evaluation(results, {}, edited), origin="page", after=1)
    receipts.keep(run(), source, options)
    assert receipts.earlier_outcome(folder, source, options)
    change("b")
    assert run().results is None
    (folder / "batch.toml").write_bytes(settings)
    assert receipts.earlier_outcome(folder, source, options) is None
    run()
    assert receipts.earlier_outcome(folder, source, options)
