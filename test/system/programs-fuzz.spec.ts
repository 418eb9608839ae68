import { canonicalJson } from '@aircut/basics';
import { fuzz } from '../support/fuzz.js';
import { cycle, program } from '../support/klartext.js';
import { interpret, samplesOf, simulate } from '../support/jobs.js';
import { IS_QUICK } from '../support/quick.js';

const START = 'T1 M6\nS900 M3\nG0 G43 H1 X0. Y0. Z9.\n';
const CONTOUR = 'G41 D1 G1 X12. Y0. F200.\nY12.\nG3 X0. Y24. I-12. J0.\nG2 X-9. Y15. R20.\nG40 G1 X-20.\n';

const KLARTEXT_START = 'TOOL CALL 1 Z S900 F200 DR+0,1\nL X0 Y0 Z+9 R0 FMAX M3\n';
const klartext = (...blocks) => program(KLARTEXT_START + blocks.join('\n'));
const DEPTHS = { 200: 2, 201: -3, 202: 2, 203: 0, 204: 9, 206: 150 };
const MILLING = { ...DEPTHS, 207: 500, 215: 0, 368: 0.2, 366: 1, 370: 1 };

const PROGRAMS = {
  fanuc: {
    words: 'G G0 G12 G51 G68 M98 X Z A C I K P Q R L IF GOTO WHILE SQRT POW TAN',
    samples: [
      `%\nO1\nG21\n${START}${CONTOUR}G98 G83 X1. Z-4. R1. Q2. K2\nG84 Z-3. F90.\nG80 G4 P10\nG13 I6. K9. Q2. Z-1. D1\nM30\n%\n`,
      `${START}#1=0\nWHILE[#1LT3]DO1\nG65 P9 A[#1*SIN[30]] I2.\n#1=#1+1\nEND1\nG10 L2 P2 X5.\nG52 X1.\nG51 X0. P2.\nG68 X0. Y0. R30.\nG1 X2. F99.\nM30\nO9\nIF[#1EQ0]GOTO5\nG0 X#1 Y#5001\nN5 M99\n`,
      `${START}G43.4 H1\nG93 G1 X2. A10. C20. F60.\nG94 G43.5 H1\nX3. I0.1 J0. K1. F500.\nG49\nG68.2 X0. Y0. Z0. I10. J5. K0.\nG53.1\nG69\nG91 G28 Z0.\nM19 R90.\n`,
      `(T1 D=10. CR=0.5 - ZMIN=-3. - BULL NOSE END MILL)\n(T2 | 1/4-20 TAP | H2)\n(MATERIAL - ALUMINUM 6061)\n${START}G1 X9. ,R2. F99.\nY9. ,C1.\nX0.\nG16 X5. Y30.\nG15\nG65 P9810 Z8. F900.\nG65 P9814 D30. Z-2. S1.\nDPRNT[X#135[44]]\nM30\n`,
    ],
  },
  fadal: {
    words: 'G G5 E H L R0 X Z A Q IF THEN GOTO SQR V FX',
    samples: [
      `G21\n${START}${CONTOUR}E2\nG81 G99 R0+1. Z-2. X1.\nG84 Q1. F300. X2.\nG80\nG68 R0+30. X0. Y0.\nG1 A20. F900.\nH0 Z0\nM2\n`,
      `O1\nL100\nG1 X+R1 F99.\nM17\nM30\nG21\n${START}#CLEAR\n#:TOP\n#V1=V1+1\n#R1=SQR(V1)*2/3\nL102\n#IF V1 < 3 THEN GOTO :TOP\n#FX1=FX1+1\n#H1=H1+1\nG4 P10\nM2\n`,
    ],
  },
  linuxcnc: {
    words: 'G G5 G92 X Z A C I P Q L R sub call if while repeat sqrt ln mod',
    samples: [
      `G21 G64 P0.1\n${START}${CONTOUR}G2 I3 Z-1 P2\nG5 X5 Y5 I1 J0 P-1 Q2\nG1 @5 ^30\nG73 X1 Z-3 R1 Q1 L2\nG80\nG33.1 Z-2 K1\nG10 L2 P1 R20\nG92 X0\nG43.1 Z101\nG0 X1\nM2\n`,
      `o<a> sub\nG1 X[#1 ** 2] F99\no<a> endsub [1]\n${START}#<n>=0\no1 while [#<n> LT 2]\no<a> call [sqrt[#<n>]]\n#<n>=[#<n>+1]\no1 endwhile\no2 repeat [2]\nG91 G1 X[7 mod 4]\no2 endrepeat\nM428\nG1 A10 C20\nM2\n`,
    ],
  },
  sinumerik: {
    words: 'G X Z A C CR AR TURN IC ACP ROT SCALE MIRROR SUPA FB OFFN SPOS CTOL CYCLE84 GOTOB',
    samples: [
      'T1 M6\nS900 M3 CTOL=0.1\nG0 X0 Y0 Z9\nG41 OFFN=1 G1 X12 F200\nY12\nG3 X0 Y24 CR=12\nG40 G1 X-9\nG2 I3 Z5 TURN=1\nG2 X-5 AR=90\nCIP X0 Y20 I1=-2 J1=25\nCYCLE83(9,0,1,-4,,-1,,1,0,0,1,1)\nMCALL CYCLE84(9,0,1,-3,,0,3,,1,0,200,200)\nG0 X1\nMCALL\nG331 Z-1 K1\nG4 F1\nM30\n',
      'DEF REAL AA[2,2]=SET(1,2),BB=1EX1\nT1 M6\nFOR R1=0 TO 1\nTRANS X=AA[0,R1]\nAROT Z=BB/3\nASCALE X2 Y2\nTOP: G0 X=IC(1)\nENDFOR\nREPEATB TOP P=2\nSUB(3)\n$P_UIFR[1]=$P_UIFR[1]:CTRANS(X,1):CROT(Z,5)\nG54 X1\nM30\nPROC SUB(REAL CC) SAVE\nIF CC>1\nG0 Y=SQRT(CC)\nENDIF\nRET\n',
      'T1 M6\nS900 M3\nTRAORI\nG1 X1 Y0 Z9 A3=0.1 B3=0 C3=1 F500\nX2 A10 C=DC(100)\nTRAFOOF\nCYCLE800(1,"T",0,57,0,0,0,10,0,5,0,0,0,-1)\nG0 X0 Z9\nSUPA Z-200\nSPOS=90\nM30\n',
      'DEFINE UP AS G0 Z9\nT1 M6\nS900 M3 F200\nUP\nPOCKET3(10,0,2,-5,40,30,6,0,0,0,3,0.5,0,300,100,0,11)\nPOCKET4(10,0,2,-5,20,3,4,3,0,0,300,100,0,21,0,0,0,3,1)\nSLOT2(10,0,2,-5,,1,90,14,0,0,40,0,0,100,300,3,2,0.5,0)\nM30\n',
      'WORKPIECE(,"",,"BOX",112,0,-6,-80,-8,-8,8,8)\nT1 M6\nS900 M3 F200\nG0 X0 Y0 Z9\nCYCLE71(10,0,2,-1,30,20,-20,-20,0,1,8,1,0,300,41,0)\nCYCLE77(10,0,2,-5,,30,1,2,3,0.5,0,300,100,0,2,36)\nMCALL CYCLE81(9,0,1,-2)\nHOLES2(1,2,10,90,0,4)\nCYCLE801(1,2,90,10,5,2,2)\nMCALL\nG111 X0 Y0\nG1 AP=30 RP=9 RND=1\nX0\nM30\n',
    ],
  },
  haas: {
    quickShare: 0.4,
    words: 'G G47 G150 G70 G234 G254 M97 X Z A I J K L P Q R',
    samples: [
      `${START}G81 Z-2. R1. F99. L0\nG70 I9. J0. L4\nG71 I9. J0. K30. L2\nG72 I3. J45. L2\nG80\nG47 P0 X0. Y0. J4. R1. Z-.2 E50. (AB 1)\nG101 X0.\nG154 P2 X1.\nG100 X0.\nM30\n`,
      `${START}G150 P9 X0. Y0. Z-2. R1. Q1. I6. K.2 G41 D1 F99.\nG40 G0 X0. Y0.\nG234 H1\nG1 A10. C20.\nG49\nG254\nG0 X1.\nG255\nM30\nN9 G1 Y15.\nX-15.\nY-15.\nX15.\nG3 X0. Y15. R25.\nM99\n`,
    ],
  },
  brother: {
    quickShare: 0.4,
    words: 'G G100 G77 G78 M6 X Z A H I J K L Q R S',
    samples: [
      `G100 T1 X0. Y0. G43 Z9. H1 D1 S900 M3\n${CONTOUR}G77 X1. Z-4. R1. I1. Q2. S300 K2\nG78 Z-3. R1. J20.\nG80 M298 L1\nM30\n`,
    ],
  },
  okuma: {
    quickShare: 0.4,
    words: 'G G15 G56 G71 X Z A H HA I J K P Q VC VZOFX IF GOTO CALL RTS MODIN BHC EMPTY SQRT',
    samples: [
      `G15 H1\nT1 M6\nS900 M3\nG0 X0. Y0.\nG56 HA Z9.\n${CONTOUR}G71 Z9.\nNCYL G83 Z-4. R1. I1. J2. M53\nBHC X0. Y0. I9. J0. K4\nG80\nG4 P10\nG30 P1\nM2\n`,
      `T1 M6\nS900 M3\nG56 H1 G0 X0 Y0 Z9\nVC1=0\nNTOP VC1=VC1+1\nCALL OSUB Q2 PA=VC1*SIN[30]\nIF [VC1 LT 3] NTOP\nMODIN OSUB PA=2\nX5\nMODOUT\nVZOFX[2]=VTOFH[1]\nG11 X1 Y1 P30\nG10\nG51 X0 Y0 P2\nG50\nG169 HA\nG1 X2 A10 F99\nG170\nM2\nOSUB\nG0 Y=PA\nRTS\n`,
    ],
  },
  grbl: {
    quickShare: 0.4,
    words: 'G G38 G92 G10 M6 X Z I J L P R S T Marlin',
    samples: [
      '$H\nG21 G90 ; start\nT1 M6\nS900 M3\nG0 X0 Y0 Z9\nG1 X5 F200\nG2 X9 I2\nG3 X5 R3\nG10 L20 P1 X0\nG28.1\nG43.1 Z1\n$J=G91 X1 F99\nG81 X1 Z-1 R1\nG80\nG4 P.5\nG38.3 Z8 F50\nM2\n',
      ';FLAVOR:Marlin\nG28\nG92 X0 Y0\nM3 S200\nM117 Cutting\nN3 G1 X5 F200*57\nG5 X9 Y5 I1 J0 P-1 Q2\nG4 S1\nM400\nM84\n',
    ],
  },
  mach3: {
    quickShare: 0.4,
    words: 'G G12 G16 G51 G59 G68 M47 M98 X Z A B I J L P Q R sqrt',
    samples: [
      `G71 // metric\n${START}${CONTOUR}G12 I3\nG16\nG1 X5 Y30\nG15\nG51 X2 Y2\nG68 A0 B0 R30\nG59 P7\n#1=[2*sin[30]]\nM98 P9 L2\nG83 X1 Z-3 R1 Q1\nG80\nM30\nO9\nG1 X#1\nM99\n`,
    ],
  },
  heidenhain: {
    quickShare: 0.4,
    words:
      'L C CC CR CT CP LP RND CHF RL RR FMAX X Z IX A PA IPA DR Q QL FN LBL REP CALL CYCL SQRT M91 M99 M128',
    samples: [
      klartext(
        'BLK FORM 0.1 Z X-8 Y-8 Z-6\nBLK FORM 0.2 X+8 Y+8 Z+0\nAPPR LCT X+20 Y0 R3 RL F200\nL Y+20\nRND R6\nL X+50\nCHF 2\nL Y+40',
        'CT X+70 Y+60\nCR X+90 Y+40 R+20 DR-\nDEP LT LEN5\nCC X0 Y0\nLP PR+9 PA+30 R0\nCP IPA+720 IZ-1 DR+\nM30',
      ),
      klartext(
        'FN 0: Q1 = +0\nLBL 1\nQ1 = Q1 + SQRT 4 * (1 + SIN 30)\nCALL LBL "SUB"\nFN 12: IF +Q1 LT +5 GOTO LBL 1\nLBL 2\nL IX+1\nCALL LBL 2 REP 2',
        'FN 18: SYSREAD Q2 = ID50 NR1 IDX1\nQS1 = "A"\nM30\nLBL "SUB"\nL X+Q1 F AUTO ;remark\nLBL 0',
      ),
      klartext(
        'CYCL DEF 7.0 DATUM\nCYCL DEF 7.1 X+5\nCYCL DEF 10.0 ROTATION\nCYCL DEF 10.1 ROT+30\nCYCL DEF 11.0 SCALING\nCYCL DEF 11.1 SCL 2\nL X1',
        cycle(247, { 339: 1 }),
        'PLANE SPATIAL SPA+10 SPB+0 SPC+5 TURN MB MAX FMAX SEQ+\nL X1 Z9\nPLANE RESET STAY\nM128\nLN X1 Y0 Z9 NX0 NY0 NZ1 TX0.1 TY0 TZ1\nM129\nM140 MB 5\nM30',
      ),
      klartext(
        cycle(203, { ...DEPTHS, 205: 1, 208: 500, 210: 0, 211: 0, 212: 0.5, 213: 2, 256: 0.2 }),
        'L X1 M99',
        cycle(220, { 200: 2, 203: 0, 204: 9, 216: 0, 217: 0, 241: 3, 244: 9, 245: 0, 246: 360, 247: 0 }),
        cycle(208, { ...DEPTHS, 334: 1, 335: 14 }),
        'CYCL CALL',
      ),
      klartext(
        cycle(251, { ...MILLING, 218: 24, 219: 20, 220: 6 }),
        'CYCL CALL',
        cycle(254, { ...MILLING, 216: 0, 217: 0, 219: 12, 248: 60, 375: 40, 376: 0, 377: 1 }),
        'CYCL CALL',
      ),
    ],
  },
};

describe.each(Object.entries(PROGRAMS))(
  'damaged %s programs',
  (dialect, { samples, words, quickShare = 1 }) => {
    const share = IS_QUICK ? quickShare : 1;
    const control = { loopLimit: 2000 };
    const options = { words: words.split(' '), isStrict: true };

    test('are read or refused', async () => {
      const read = (bytes) => interpret(bytes, { dialect, job: { control } }).actions;
      const counts = await fuzz(samples, read, { ...options, rounds: 200 * share });
      expect(Math.min(counts.read, counts.refused)).toBeGreaterThan(30 * share);
    });

    test('are verified to finite times and places, or refused', async () => {
      const stock = { box: { min: [-8, -8, -6], max: [8, 8, 0] } };
      const verify = (bytes) => {
        const run = simulate(bytes, { machine: 'generic-xyzac', dialect, control, stock, resolution: 2 });
        if (run.failure !== undefined) throw run.failure;
        // This is how events are stored, and it takes no number that is not finite.
        canonicalJson(run.events);
        return [run.findings, run.assumptions, samplesOf(run)];
      };
      const counts = await fuzz(samples, verify, { ...options, rounds: 30 * share });
      expect(Math.min(counts.read, counts.refused)).toBeGreaterThan(3 * share);
    });
  },
);

test('a damaged program of no stated dialect is recognised and read, or refused', async () => {
  const samples = Object.values(PROGRAMS).map(({ samples }) => samples[0]);
  const read = (bytes) => interpret(bytes, { job: { control: { loopLimit: 2000 } } }).actions;
  const counts = await fuzz(samples, read, { rounds: 100, isStrict: true });
  expect(Math.min(counts.read, counts.refused)).toBeGreaterThan(10);
});
