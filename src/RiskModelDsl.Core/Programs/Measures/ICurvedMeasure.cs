namespace RiskModelDsl.Programs.Measures;

/// <summary>A measure with second derivatives, except at kinks that an optimum seldom meets.</summary>
internal interface ICurvedMeasure
{
    /// <summary>The gradient and the Hessian by the losses.</summary>
    LossDerivatives Derivatives(double[] losses);
}

/// <summary>The gradient c of a measure by the losses, and its Hessian diag(Diagonal) − Σ aaᵀ over the vectors a of Downdates.</summary>
internal sealed record LossDerivatives(double[] Gradient, double[] Diagonal, double[][] Downdates);
