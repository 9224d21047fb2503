using OperationsResearch;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>A program in OR-Tools' own format. Nothing in it has a name.</summary>
internal sealed class NativeProgram
{
    public MPModelProto Proto { get; } = new();

    public int VariableCount => Proto.Variable.Count;

    public int RowCount => Proto.Constraint.Count;

    public bool HasQuadraticObjective => Proto.QuadraticObjective is not null;

    public int AddVariable(double lower = double.NegativeInfinity, double upper = double.PositiveInfinity, double cost = 0)
    {
        Proto.Variable.Add(new MPVariableProto { LowerBound = lower, UpperBound = upper, ObjectiveCoefficient = cost });
        return VariableCount - 1;
    }

    public void AddCosts(SparseVector costs)
    {
        for (int k = 0; k < costs.Count; k++)
        {
            Proto.Variable[costs.Indices[k]].ObjectiveCoefficient += costs.Values[k];
        }
    }

    public int AddRow(SparseVector coefficients, double lower, double upper = double.PositiveInfinity)
    {
        var row = new MPConstraintProto { LowerBound = lower, UpperBound = upper };
        row.VarIndex.AddRange(coefficients.Indices.ToArray());
        row.Coefficient.AddRange(coefficients.Values.ToArray());
        Proto.Constraint.Add(row);
        return RowCount - 1;
    }

    /// <summary>A free variable that equals the expression.</summary>
    public int Define(SparseVector expression, double constant = 0)
    {
        int variable = AddVariable();
        AddRow(expression.Plus(variable, -1), -constant, -constant);
        return variable;
    }

    /// <summary>Adds ½ · curvature · v² to the objective. PDLP takes no other quadratic, and each variable once.</summary>
    public void AddCurvature(int variable, double curvature)
    {
        MPQuadraticObjective objective = Proto.QuadraticObjective ??= new();
        objective.Qvar1Index.Add(variable);
        objective.Qvar2Index.Add(variable);
        objective.Coefficient.Add(curvature / 2);
    }

    /// <summary>A variable that is at least factor · v², by a quadratic row, which only SCIP takes.</summary>
    public int AddSquareOf(int variable, double factor)
    {
        int square = AddVariable(0);
        Proto.GeneralConstraint.Add(new MPGeneralConstraintProto
        {
            QuadraticConstraint = new()
            {
                Qvar1Index = { variable },
                Qvar2Index = { variable },
                Qcoefficient = { factor },
                VarIndex = { square },
                Coefficient = { -1 },
                UpperBound = 0,
            },
        });
        return square;
    }

    /// <summary>Suggests values for some variables, which SCIP tries to complete to a solution.</summary>
    public void Hint(IReadOnlyList<int> variables, double[] point)
    {
        Proto.SolutionHint = new PartialVariableAssignment();
        Proto.SolutionHint.VarIndex.AddRange(variables);
        Proto.SolutionHint.VarValue.AddRange(variables.Select(variable => point[variable]));
    }
}
