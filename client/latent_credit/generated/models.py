"""Each model's operations. Written by `make openapi`."""

from __future__ import annotations

from ..flows import Bound, M
from ..operations import operation
from ..session import Session
from . import signatures


class Structural(Bound[M]):
    calibrate = operation("structural.calibrate", signatures.structural_calibrate)
    evaluate = operation("structural.evaluate", signatures.structural_evaluate)
    simulate = operation("structural.simulate", signatures.structural_simulate)
    batch = operation("structural.batch", signatures.structural_batch)
    study = operation("structural.study", signatures.structural_study)
    backtest = operation("structural.backtest", signatures.structural_backtest)


class JointDefault(Bound[M]):
    calibrate = operation("joint-default.calibrate", signatures.joint_default_calibrate)
    evaluate = operation("joint-default.evaluate", signatures.joint_default_evaluate)
    simulate = operation("joint-default.simulate", signatures.joint_default_simulate)
    batch = operation("joint-default.batch", signatures.joint_default_batch)
    study = operation("joint-default.study", signatures.joint_default_study)
    backtest = operation("joint-default.backtest", signatures.joint_default_backtest)


class CorrelatedDiffusion(Bound[M]):
    calibrate = operation(
        "correlated-diffusion.calibrate", signatures.correlated_diffusion_calibrate
    )
    evaluate = operation("correlated-diffusion.evaluate", signatures.correlated_diffusion_evaluate)
    simulate = operation("correlated-diffusion.simulate", signatures.correlated_diffusion_simulate)
    batch = operation("correlated-diffusion.batch", signatures.correlated_diffusion_batch)
    study = operation("correlated-diffusion.study", signatures.correlated_diffusion_study)
    backtest = operation("correlated-diffusion.backtest", signatures.correlated_diffusion_backtest)


class CdsIndex(Bound[M]):
    calibrate = operation("cds-index.calibrate", signatures.cds_index_calibrate)
    evaluate = operation("cds-index.evaluate", signatures.cds_index_evaluate)
    simulate = operation("cds-index.simulate", signatures.cds_index_simulate)
    batch = operation("cds-index.batch", signatures.cds_index_batch)
    study = operation("cds-index.study", signatures.cds_index_study)
    backtest = operation("cds-index.backtest", signatures.cds_index_backtest)


class RatingMigration(Bound[M]):
    calibrate = operation("rating-migration.calibrate", signatures.rating_migration_calibrate)
    evaluate = operation("rating-migration.evaluate", signatures.rating_migration_evaluate)
    simulate = operation("rating-migration.simulate", signatures.rating_migration_simulate)
    batch = operation("rating-migration.batch", signatures.rating_migration_batch)
    study = operation("rating-migration.study", signatures.rating_migration_study)
    backtest = operation("rating-migration.backtest", signatures.rating_migration_backtest)


class CountingProcess(Bound[M]):
    calibrate = operation("counting-process.calibrate", signatures.counting_process_calibrate)
    evaluate = operation("counting-process.evaluate", signatures.counting_process_evaluate)
    simulate = operation("counting-process.simulate", signatures.counting_process_simulate)
    batch = operation("counting-process.batch", signatures.counting_process_batch)
    study = operation("counting-process.study", signatures.counting_process_study)
    backtest = operation("counting-process.backtest", signatures.counting_process_backtest)


class DefaultHazard(Bound[M]):
    calibrate = operation("default-hazard.calibrate", signatures.default_hazard_calibrate)
    evaluate = operation("default-hazard.evaluate", signatures.default_hazard_evaluate)
    simulate = operation("default-hazard.simulate", signatures.default_hazard_simulate)
    batch = operation("default-hazard.batch", signatures.default_hazard_batch)
    study = operation("default-hazard.study", signatures.default_hazard_study)
    backtest = operation("default-hazard.backtest", signatures.default_hazard_backtest)


class Models(Bound[M]):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.structural: Structural[M] = Structural(session)
        self.joint_default: JointDefault[M] = JointDefault(session)
        self.correlated_diffusion: CorrelatedDiffusion[M] = CorrelatedDiffusion(session)
        self.cds_index: CdsIndex[M] = CdsIndex(session)
        self.rating_migration: RatingMigration[M] = RatingMigration(session)
        self.counting_process: CountingProcess[M] = CountingProcess(session)
        self.default_hazard: DefaultHazard[M] = DefaultHazard(session)
